// The passes of k-means over the points, once for each instruction set. Labels are held as floats, so that
// they share the coordinates' masks. Sums of one block are single precision; sums of blocks, double.
#if defined(HETCOV_SPECTRAL_KMEANS_KERNELS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef HETCOV_SPECTRAL_KMEANS_KERNELS_INL
#undef HETCOV_SPECTRAL_KMEANS_KERNELS_INL
#else
#define HETCOV_SPECTRAL_KMEANS_KERNELS_INL
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <bit>

#include "spectral/kmeans.hpp"

HWY_BEFORE_NAMESPACE();
namespace hetcov::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
inline constexpr hn::CappedTag<float, 16> point_tag;
inline constexpr int point_lanes = hn::MaxLanes(point_tag);
inline constexpr int strip_size = Points::strip_size;
inline constexpr int block_strips = 16;
/// Centres, planes and sums are stored and handled this many coordinates at a time.
inline constexpr int panel_size = 8;
using Floats = hn::Vec<decltype(point_tag)>;

HWY_INLINE float lane_sum(Floats x) {
  return hn::GetLane(hn::SumOfLanes(point_tag, x));
}

/// Zeroes the lanes that hold no point, for a vector that starts at point `first`.
HWY_INLINE Floats real_points(Floats x, int first, int count) {
  return hn::IfThenElseZero(hn::FirstN(point_tag, std::clamp(count - first, 0, point_lanes)), x);
}

struct Moments {
  double sum = 0;
  double squares = 0;
};

/// Writes coordinate j less `shift`, and returns the moments of the result.
HWY_INLINE Moments shift_coordinate(const Points& from, int j, float shift, const Points& to) {
  Moments moments;
  for (int first = 0; first < from.strips(); first += block_strips) {
    Floats sum = hn::Zero(point_tag), squares = sum;
    for (int strip = first; strip < std::min(first + block_strips, from.strips()); ++strip) {
      for (int at = 0; at < strip_size; at += point_lanes) {
        const Floats given = hn::Load(point_tag, from.strip(strip) + j * strip_size + at);
        const Floats x =
            real_points(hn::Sub(given, hn::Set(point_tag, shift)), strip * strip_size + at, from.count());
        hn::Store(x, point_tag, to.strip(strip) + j * strip_size + at);
        sum = hn::Add(sum, x);
        squares = hn::MulAdd(x, x, squares);
      }
    }
    moments.sum += lane_sum(sum);
    moments.squares += lane_sum(squares);
  }
  return moments;
}

/// Lowers each point's squared distance to that from a new centre. Returns their sum, and that of each strip.
HWY_INLINE double update_distances(const Points& points, const float* centre, bool first_centre,
                                   float* distances, double* strip_sums) {
  const int d = points.dimensions(), count = points.count();
  double total = 0;
  for (int first = 0; first < count; first += strip_size) {
    const float* strip = points.strip(first / strip_size);
    Floats sum = hn::Zero(point_tag);
    for (int at = 0; at < strip_size; at += 4 * point_lanes) {
      Floats squares[4];
#pragma GCC unroll 8
      for (Floats& square : squares) square = hn::Zero(point_tag);
      for (int j = 0; j < d; ++j) {
#pragma GCC unroll 8
        for (int v = 0; v < 4; ++v) {
          const Floats x = hn::Sub(hn::Set(point_tag, centre[j]),
                                   hn::Load(point_tag, strip + j * strip_size + at + v * point_lanes));
          squares[v] = hn::MulAdd(x, x, squares[v]);
        }
      }
#pragma GCC unroll 8
      for (int v = 0; v < 4; ++v) {
        const int point = first + at + v * point_lanes;
        const Floats least = first_centre ? real_points(squares[v], point, count)
                                          : hn::Min(squares[v], hn::Load(point_tag, distances + point));
        hn::Store(least, point_tag, distances + point);
        sum = hn::Add(sum, least);
      }
    }
    total += * strip_sums++ = lane_sum(sum);
  }
  return total;
}

/// For each cluster after the first, a row of `stride` floats: μ − μ₀, and at its end (‖μ₀‖² − ‖μ‖²) / 2.
/// A point is nearer to μ than to μ₀ when it lies above that plane.
struct Planes {
  const float* rows;
  int stride;
  int clusters;
};

/// The label of each point of a strip: the cluster whose plane it lies highest above, or 0 if below all.
HWY_INLINE void label_strip(const float* strip, int d, Planes planes, float* labels) {
  for (int at = 0; at < strip_size; at += 4 * point_lanes) {
    Floats highest[4], label[4];
#pragma GCC unroll 8
    for (int v = 0; v < 4; ++v) highest[v] = label[v] = hn::Zero(point_tag);
    const float* plane = planes.rows;
    for (int cluster = 1; cluster < planes.clusters; ++cluster, plane += planes.stride) {
      Floats heights[4];
#pragma GCC unroll 8
      for (Floats& height : heights) height = hn::Set(point_tag, plane[planes.stride - 1]);
      for (int j = 0; j < d; ++j) {
#pragma GCC unroll 8
        for (int v = 0; v < 4; ++v) {
          const Floats x = hn::Load(point_tag, strip + j * strip_size + at + v * point_lanes);
          heights[v] = hn::MulAdd(hn::Set(point_tag, plane[j]), x, heights[v]);
        }
      }
#pragma GCC unroll 8
      for (int v = 0; v < 4; ++v) {
        label[v] = hn::IfThenElse(hn::Gt(heights[v], highest[v]),
                                  hn::Set(point_tag, static_cast<float>(cluster)), label[v]);
        highest[v] = hn::Max(highest[v], heights[v]);
      }
    }
#pragma GCC unroll 8
    for (int v = 0; v < 4; ++v) hn::Store(label[v], point_tag, labels + at + v * point_lanes);
  }
}

/// Adds the sum of each vector's lanes to its own total. Folding two vectors into one at each step takes a
/// quarter of the shuffles of summing them one by one.
HWY_INLINE void add_lane_sums(Floats (&parts)[panel_size], double* totals) {
#if HWY_TARGET != HWY_SCALAR
  constexpr int fold_steps = std::countr_zero(unsigned{point_lanes});
#pragma GCC unroll 4
  for (int step = 0; step < fold_steps; ++step) {
#pragma GCC unroll 4
    for (int j = 0; j < panel_size / 2; ++j) {  // The compiler drops the folds that go unused.
      const Floats low = parts[2 * j], high = parts[step < 3 ? 2 * j + 1 : 0];
      parts[j] = hn::Add(hn::ConcatEven(point_tag, high, low), hn::ConcatOdd(point_tag, high, low));
    }
  }
#endif
  HWY_ALIGN float sums[std::max(panel_size, point_lanes)];
#pragma GCC unroll 8
  for (int j = 0; j < panel_size; j += point_lanes) hn::Store(parts[j / point_lanes], point_tag, sums + j);
  for (int j = 0; j < panel_size; ++j) totals[j] += sums[j];
}

/// Adds up `Width` coordinates over the points of one cluster, and returns their number.
template <int Width>
int sum_cluster(const float* coordinates, int d, int strips, const float* labels, int cluster, double* sums) {
  const Floats wanted = hn::Set(point_tag, static_cast<float>(cluster));
  Floats parts[panel_size];
#pragma GCC unroll 8
  for (Floats& part : parts) part = hn::Zero(point_tag);
  int members = 0;
  for (int strip = 0; strip < strips; ++strip, labels += strip_size, coordinates += d * strip_size) {
    for (int at = 0; at < strip_size; at += point_lanes) {
      const auto inside = hn::Eq(hn::Load(point_tag, labels + at), wanted);
      const Floats weight = hn::IfThenElseZero(inside, hn::Set(point_tag, 1));
      members += static_cast<int>(hn::CountTrue(point_tag, inside));
#pragma GCC unroll 8
      for (int j = 0; j < Width; ++j) {
        parts[j] = hn::MulAdd(weight, hn::Load(point_tag, coordinates + j * strip_size + at), parts[j]);
      }
    }
  }
  add_lane_sums(parts, sums);
  return members;
}

/// Labels the block of strips from `first`, and adds its points to the sums and sizes of each cluster but
/// the first.
HWY_INLINE void sum_block(const Points& points, int first, Planes planes, double* sums, int* sizes) {
  static constexpr std::array panels{sum_cluster<1>, sum_cluster<2>, sum_cluster<3>, sum_cluster<4>,
                                     sum_cluster<5>, sum_cluster<6>, sum_cluster<7>, sum_cluster<panel_size>};
  const int d = points.dimensions();
  const int strips = std::min(block_strips, points.strips() - first);
  HWY_ALIGN float labels[block_strips * strip_size];
  for (int strip = 0; strip < strips; ++strip) {
    label_strip(points.strip(first + strip), d, planes, labels + strip * strip_size);
  }
  for (int cluster = 1; cluster < planes.clusters; ++cluster) {
    int members = 0;
    for (int j = 0; j < d; j += panel_size) {
      members = panels[std::min(panel_size, d - j) - 1](points.strip(first) + j * strip_size, d, strips,
                                                        labels, cluster, sums + cluster * planes.stride + j);
    }
    sizes[cluster] += members;
  }
  // The points that fill the last strip lie at the origin: they share a label and add only to its size.
  const int fillers = (first + strips) * strip_size - points.count();
  if (fillers > 0) sizes[static_cast<int>(labels[strips * strip_size - 1])] -= fillers;
}

/// The final labels, with their sum of squares from the distances themselves.
HWY_INLINE KMeans label_points(const Points& points, Planes planes, const float* centres) {
  const int d = points.dimensions();
  KMeans result{Labels(points.count())};
  HWY_ALIGN float labels[strip_size];
  for (int first = 0; first < points.count(); first += strip_size) {
    label_strip(points.strip(first / strip_size), d, planes, labels);
    std::copy_n(labels, std::min(strip_size, points.count() - first), result.labels.begin() + first);
  }
  const auto distances = aligned_array<float>(std::size_t{strip_size} * points.strips(), Fill::none);
  std::vector<double> strip_sums(points.strips());
  for (int cluster = 0; cluster < planes.clusters; ++cluster) {
    result.sum_of_squares = update_distances(points, centres + cluster * planes.stride, cluster == 0,
                                             distances.get(), strip_sums.data());
  }
  return result;
}

}  // namespace hetcov::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
