#include <array>

#include "core/parallel.hpp"
#include "spectral/points.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "spectral/points_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hetcov::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<float, 16> tag;
constexpr int lanes = hn::MaxLanes(tag);
constexpr int strip_size = Points::strip_size;

// `Width` new coordinates of one strip, four vectors of points at a time.
template <int Width>
void transform_strip(const float* from, int dimensions, const float* coefficients, float* to) {
  for (int at = 0; at < strip_size; at += 4 * lanes) {
    hn::Vec<decltype(tag)> sums[Width][4];
#pragma GCC unroll 8
    for (auto& row : sums) {
#pragma GCC unroll 8
      for (auto& sum : row) sum = hn::Zero(tag);
    }
    for (int i = 0; i < dimensions; ++i) {
#pragma GCC unroll 8
      for (int v = 0; v < 4; ++v) {
        const auto x = hn::Load(tag, from + i * strip_size + at + v * lanes);
#pragma GCC unroll 8
        for (int j = 0; j < Width; ++j) {
          sums[j][v] = hn::MulAdd(hn::Set(tag, coefficients[j * dimensions + i]), x, sums[j][v]);
        }
      }
    }
#pragma GCC unroll 8
    for (int j = 0; j < Width; ++j) {
#pragma GCC unroll 8
      for (int v = 0; v < 4; ++v) hn::Store(sums[j][v], tag, to + j * strip_size + at + v * lanes);
    }
  }
}

}  // namespace

void transform_strips(const Points& from, const float* coefficients, const Points& to) {
  constexpr std::array panels{transform_strip<1>, transform_strip<2>, transform_strip<3>};
  for (int strip = 0; strip < from.strips(); ++strip) {
    for (int j = 0; j < to.dimensions(); j += panels.size()) {
      panels[std::min<int>(panels.size(), to.dimensions() - j) - 1](from.strip(strip), from.dimensions(),
                                                                    coefficients + j * from.dimensions(),
                                                                    to.strip(strip) + j * strip_size);
    }
  }
}

void normalise_strips(const Points& points, float negligible) {
  const int strip_values = points.dimensions() * strip_size;
  for (int strip = 0; strip < points.strips(); ++strip) {
    for (float* first = points.strip(strip); first < points.strip(strip) + strip_size; first += lanes) {
      auto squares = hn::Zero(tag);
      for (int at = 0; at < strip_values; at += strip_size) {
        squares = hn::MulAdd(hn::Load(tag, first + at), hn::Load(tag, first + at), squares);
      }
      const auto length = hn::Sqrt(squares);
      const auto factor =
          hn::IfThenElseZero(hn::Gt(length, hn::Set(tag, negligible)), hn::Div(hn::Set(tag, 1), length));
      for (int at = 0; at < strip_values; at += strip_size) {
        hn::Store(hn::Mul(factor, hn::Load(tag, first + at)), tag, first + at);
      }
    }
  }
}

}  // namespace hetcov::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hetcov {

HWY_EXPORT(transform_strips);
HWY_EXPORT(normalise_strips);

Points gather_points(ColumnSpan columns, std::span<const int> rows) {
  Points points(static_cast<int>(rows.size()), static_cast<int>(columns.size()));
  for_each_chunk(points.count(), [&](int, int begin, int end) {
    for (int first = begin; first < end; first += Points::strip_size) {
      for (int j = 0; j < points.dimensions(); ++j) {
        float* to = &points(first, j);
        const double* from = columns[j].data();
        for (int at = first; at < std::min(end, first + Points::strip_size); ++at)
          *to++ = static_cast<float>(from[rows[at]]);
      }
    }
  });
  return points;
}

Points transform_points(const Points& points, const float* weights, int rows) {
  Points result(points.count(), rows, Fill::none);
  HWY_DYNAMIC_DISPATCH(transform_strips)(points, weights, result);
  return result;
}

void normalise_points(const Points& points, float negligible) {
  HWY_DYNAMIC_DISPATCH(normalise_strips)(points, negligible);
}

}  // namespace hetcov
#endif
