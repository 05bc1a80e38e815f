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

#include "spectral/kmeans.hpp"

HWY_BEFORE_NAMESPACE();
namespace hetcov::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
inline constexpr hn::CappedTag<float, 16> point_tag;
inline constexpr int point_lanes = hn::MaxLanes(point_tag);
inline constexpr int strip_size = Points::strip_size;
inline constexpr int block_strips = 16;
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
        const Floats x = real_points(hn::Sub(given, hn::Set(point_tag, shift)), strip * strip_size + at, from.count());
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
      for (Floats& square : squares) square = hn::Zero(point_tag);
      for (int j = 0; j < d; ++j) {
        for (int v = 0; v < 4; ++v) {
          const Floats x = hn::Sub(hn::Set(point_tag, centre[j]),
                                   hn::Load(point_tag, strip + j * strip_size + at + v * point_lanes));
          squares[v] = hn::MulAdd(x, x, squares[v]);
        }
      }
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

/// The label of each point of a strip: the cluster whose plane it lies highest above, or 0 if below all.
HWY_INLINE void label_strip(const float* strip, int d, const float* planes, int clusters, float* labels) {
  for (int at = 0; at < strip_size; at += 4 * point_lanes) {
    Floats highest[4], label[4];
    for (int v = 0; v < 4; ++v) highest[v] = label[v] = hn::Zero(point_tag);
    const float* plane = planes;
    for (int cluster = 1; cluster < clusters; ++cluster, plane += d + 1) {
      Floats heights[4];
      for (Floats& height : heights) height = hn::Set(point_tag, plane[d]);
      for (int j = 0; j < d; ++j) {
        for (int v = 0; v < 4; ++v) {
          const Floats x = hn::Load(point_tag, strip + j * strip_size + at + v * point_lanes);
          heights[v] = hn::MulAdd(hn::Set(point_tag, plane[j]), x, heights[v]);
        }
      }
      for (int v = 0; v < 4; ++v) {
        label[v] = hn::IfThenElse(hn::Gt(heights[v], highest[v]),
                                  hn::Set(point_tag, static_cast<float>(cluster)), label[v]);
        highest[v] = hn::Max(highest[v], heights[v]);
      }
    }
    for (int v = 0; v < 4; ++v) hn::Store(label[v], point_tag, labels + at + v * point_lanes);
  }
}

/// Adds up `Width` coordinates over the points of one cluster, and returns their number.
template <int Width>
float sum_cluster(const float* coordinates, int d, int strips, const float* labels, int cluster,
                  double* sums) {
  Floats parts[Width], members = hn::Zero(point_tag);
  for (Floats& part : parts) part = hn::Zero(point_tag);
  for (int strip = 0; strip < strips; ++strip) {
    for (int at = 0; at < strip_size; at += point_lanes) {
      const auto inside = hn::Eq(hn::Load(point_tag, labels + strip * strip_size + at),
                                 hn::Set(point_tag, static_cast<float>(cluster)));
      const Floats weight = hn::IfThenElseZero(inside, hn::Set(point_tag, 1));
      members = hn::Add(members, weight);
      for (int j = 0; j < Width; ++j) {
        parts[j] = hn::MulAdd(weight, hn::Load(point_tag, coordinates + (strip * d + j) * strip_size + at),
                              parts[j]);
      }
    }
  }
  for (int j = 0; j < Width; ++j) sums[j] += lane_sum(parts[j]);
  return lane_sum(members);
}

/// Labels the block of strips from `first`, and adds its points to the sums of the clusters after the first.
HWY_INLINE void sum_block(const Points& points, int first, const float* planes, int clusters, double* sums) {
  constexpr std::array panels{sum_cluster<1>, sum_cluster<2>, sum_cluster<3>,
                              sum_cluster<4>, sum_cluster<5>, sum_cluster<6>};
  const int d = points.dimensions();
  const int strips = std::min(block_strips, points.strips() - first);
  HWY_ALIGN float labels[block_strips * strip_size];
  for (int strip = 0; strip < strips; ++strip) {
    label_strip(points.strip(first + strip), d, planes, clusters, labels + strip * strip_size);
  }
  // The points that fill the last strip lie at the origin: they share a label and add only to its count.
  const int fillers = std::max(0, (first + strips) * strip_size - points.count());
  for (int cluster = 1; cluster < clusters; ++cluster, sums += d + 1) {
    float members = 0;
    for (int j = 0; j < d; j += panels.size()) {
      members = panels[std::min<int>(panels.size(), d - j) - 1](points.strip(first) + j * strip_size, d,
                                                                strips, labels, cluster, sums + j);
    }
    sums[d] +=
        members - fillers * static_cast<int>(labels[strips * strip_size - 1] == static_cast<float>(cluster));
  }
}

/// The final labels, with their sum of squares from the distances themselves.
HWY_INLINE KMeans label_points(const Points& points, const float* planes, const float* centres,
                               int clusters) {
  const int d = points.dimensions();
  KMeans result{Labels(points.count())};
  HWY_ALIGN float labels[strip_size];
  for (int first = 0; first < points.count(); first += strip_size) {
    label_strip(points.strip(first / strip_size), d, planes, clusters, labels);
    std::copy_n(labels, std::min(strip_size, points.count() - first), result.labels.begin() + first);
  }
  const auto distances = aligned_array<float>(std::size_t{strip_size} * points.strips(), Fill::none);
  std::vector<double> strip_sums(points.strips());
  for (int cluster = 0; cluster < clusters; ++cluster) {
    result.sum_of_squares =
        update_distances(points, centres + cluster * d, cluster == 0, distances.get(), strip_sums.data());
  }
  return result;
}

}  // namespace hetcov::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
