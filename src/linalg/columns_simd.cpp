// The kernels of columns.hpp. Each works through the rows in chunks, a few columns against a few others at
// a time, so that every value loaded is used several times from a register.
#include <array>

#include "core/parallel.hpp"
#include "linalg/columns.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linalg/columns_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hetcov::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<double, Vector::padding> tag;
constexpr int lanes = hn::MaxLanes(tag);
using Lanes = hn::Vec<decltype(tag)>;

template <int Width, int Depth>
HWY_INLINE void inner_tile(const Vector* block, const Vector* basis, int begin, int end, double* out,
                           int stride) {
  Lanes sums[Width][Depth];
#pragma GCC unroll 8
  for (auto& row : sums) {
#pragma GCC unroll 8
    for (Lanes& sum : row) sum = hn::Zero(tag);
  }
  for (int at = begin; at < end; at += lanes) {
#pragma GCC unroll 8
    for (int i = 0; i < Depth; ++i) {
      const Lanes q = hn::Load(tag, basis[i].data() + at);
#pragma GCC unroll 8
      for (int j = 0; j < Width; ++j)
        sums[j][i] = hn::MulAdd(q, hn::Load(tag, block[j].data() + at), sums[j][i]);
    }
  }
#pragma GCC unroll 8
  for (int j = 0; j < Width; ++j) {
#pragma GCC unroll 8
    for (int i = 0; i < Depth; ++i) out[j * stride + i] = hn::GetLane(hn::SumOfLanes(tag, sums[j][i]));
  }
}

template <int Width>
void inner_panel(const Vector* block, ColumnSpan basis, int begin, int end, double* out) {
  const int size = static_cast<int>(basis.size());
  int i = 0;
  for (; i + 4 <= size; i += 4) inner_tile<Width, 4>(block, &basis[i], begin, end, out + i, size);
  for (; i < size; ++i) inner_tile<Width, 1>(block, &basis[i], begin, end, out + i, size);
}

template <int Width, int Depth>
HWY_INLINE void combine_tile(const Vector* block, double factor, const double* coefficients, int stride,
                             const Vector* basis, int begin, int end) {
  Lanes weights[Width][Depth];
  double* to[Width];
  const double* from[Depth];
#pragma GCC unroll 8
  for (int i = 0; i < Depth; ++i) from[i] = basis[i].data();
#pragma GCC unroll 8
  for (int j = 0; j < Width; ++j) {
    to[j] = block[j].data();
#pragma GCC unroll 8
    for (int i = 0; i < Depth; ++i) weights[j][i] = hn::Set(tag, factor * coefficients[j * stride + i]);
  }
  for (int at = begin; at < end; at += lanes) {
    Lanes q[Depth];
#pragma GCC unroll 8
    for (int i = 0; i < Depth; ++i) q[i] = hn::Load(tag, from[i] + at);
#pragma GCC unroll 8
    for (int j = 0; j < Width; ++j) {
      Lanes sum = hn::Load(tag, to[j] + at);
#pragma GCC unroll 8
      for (int i = 0; i < Depth; ++i) sum = hn::MulAdd(weights[j][i], q[i], sum);
      hn::Store(sum, tag, to[j] + at);
    }
  }
}

template <int Width>
void combine_panel(const Vector* block, double factor, const double* coefficients, int stride,
                   ColumnSpan basis, int begin, int end) {
  std::size_t i = 0;
  for (; i + 4 <= basis.size(); i += 4) {
    combine_tile<Width, 4>(block, factor, coefficients + i, stride, &basis[i], begin, end);
  }
  for (; i < basis.size(); ++i) {
    combine_tile<Width, 1>(block, factor, coefficients + i, stride, &basis[i], begin, end);
  }
}

}  // namespace

void inner_rows(ColumnSpan block, ColumnSpan basis, int begin, int end, double* out) {
  constexpr std::array panels{inner_panel<1>, inner_panel<2>, inner_panel<3>, inner_panel<4>};
  for (std::size_t j = 0; j < block.size(); j += panels.size()) {
    panels[std::min(panels.size(), block.size() - j) - 1](&block[j], basis, begin, end,
                                                          out + j * basis.size());
  }
}

void combine_rows(ColumnSpan block, double factor, const Matrix& coefficients, ColumnSpan basis, int begin,
                  int end) {
  constexpr std::array panels{combine_panel<1>, combine_panel<2>, combine_panel<3>, combine_panel<4>};
  const int stride = coefficients.cols();
  for (std::size_t j = 0; j < block.size(); j += panels.size()) {
    panels[std::min(panels.size(), block.size() - j) - 1](&block[j], factor, coefficients.data() + j * stride,
                                                          stride, basis, begin, end);
  }
}

void scale_and_add_rows(double a, const double* x, double b, double* y, int begin, int end) {
  for (int at = begin; at < end; at += lanes) {
    const Lanes scaled = hn::Mul(hn::Set(tag, b), hn::Load(tag, y + at));
    hn::Store(hn::MulAdd(hn::Set(tag, a), hn::Load(tag, x + at), scaled), tag, y + at);
  }
}

}  // namespace hetcov::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hetcov {

HWY_EXPORT(inner_rows);
HWY_EXPORT(combine_rows);
HWY_EXPORT(scale_and_add_rows);

Matrix inner_products(ColumnSpan block, ColumnSpan basis) {
  Matrix products(static_cast<int>(block.size()), static_cast<int>(basis.size()));
  if (block.empty() || basis.empty()) return products;
  const int size = block.front().size();
  Matrix later(chunk_count(size) - 1, products.rows() * products.cols());
  for_each_chunk(size, [&](int chunk, int begin, int end) {
    HWY_DYNAMIC_DISPATCH(inner_rows)
    (block, basis, begin, end, chunk == 0 ? products.data() : &later(chunk - 1, 0));
  });
  for (int chunk = 0; chunk < later.rows(); ++chunk) {
    for (int entry = 0; entry < later.cols(); ++entry) products.data()[entry] += later(chunk, entry);
  }
  return products;
}

double dot(const Vector& x, const Vector& y) {
  if (x.size() > chunk_nodes) return inner_products({&x, 1}, {&y, 1})(0, 0);
  double product = 0;
  HWY_DYNAMIC_DISPATCH(inner_rows)({&x, 1}, {&y, 1}, 0, x.size(), &product);
  return product;
}

void add_combinations(ColumnSpan block, double factor, const Matrix& coefficients, ColumnSpan basis) {
  if (block.empty() || basis.empty()) return;
  for_each_chunk(block.front().size(), [&](int, int begin, int end) {
    HWY_DYNAMIC_DISPATCH(combine_rows)(block, factor, coefficients, basis, begin, end);
  });
}

void scale_and_add(double a, const Vector& x, double b, const Vector& y) {
  for_each_chunk(x.size(), [&](int, int begin, int end) {
    HWY_DYNAMIC_DISPATCH(scale_and_add_rows)(a, x.data(), b, y.data(), begin, end);
  });
}

}  // namespace hetcov
#endif
