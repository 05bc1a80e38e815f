// The passes of k-means over the points, once for each instruction set. Sums of a few strips are single
// precision; sums of those, double.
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
#include <cmath>
#include <cstdint>
#include <cstring>
#include <numeric>

#include "spectral/kmeans.hpp"

HWY_BEFORE_NAMESPACE();
namespace hetcov::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
inline constexpr hn::CappedTag<float, 16> point_tag;
inline constexpr int point_lanes = hn::MaxLanes(point_tag);
inline constexpr int strip_size = Points::strip_size;
inline constexpr int block_strips = 8;
/// Centres, planes and sums are stored and handled this many coordinates at a time.
inline constexpr int panel_size = 8;
inline constexpr hn::CappedTag<float, panel_size> panel_tag;
inline constexpr int panel_lanes = hn::MaxLanes(panel_tag);
using Floats = hn::Vec<decltype(point_tag)>;
inline constexpr hn::CappedTag<double, panel_size> sum_tag;
inline constexpr hn::Rebind<float, decltype(sum_tag)> centre_tag;
inline constexpr int sum_lanes = hn::MaxLanes(sum_tag);

/// A bit for each point of a strip.
using StripBits = std::uint64_t;
static_assert(strip_size == 64 && std::endian::native == std::endian::little);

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

/// Writes the lesser of `before` and the squared distance from a centre for each point of a strip, and
/// returns their sum.
HWY_INLINE float lower_distances(const float* strip, int d, const float* centre, const float* before,
                                 float* after) {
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
      squares[v] = hn::Min(squares[v], hn::Load(point_tag, before + at + v * point_lanes));
      hn::Store(squares[v], point_tag, after + at + v * point_lanes);
    }
    sum = hn::Add(sum, hn::Add(hn::Add(squares[0], squares[1]), hn::Add(squares[2], squares[3])));
  }
  return lane_sum(sum);
}

/// Writes `value` for each point of a strip, and 0 for each filler.
HWY_INLINE void fill_real_points(const Points& points, int strip, float value, float* to) {
  for (int at = 0; at < strip_size; at += point_lanes)
    hn::Store(real_points(hn::Set(point_tag, value), strip * strip_size + at, points.count()), point_tag,
              to + at);
}

/// For each cluster after the first, a row of `stride` floats: μ − μ₀, and at its end (‖μ₀‖² − ‖μ‖²) / 2.
/// A point is nearer to μ than to μ₀ when it lies above that plane.
struct Planes {
  const float* rows;
  int stride;
  int clusters;
};

template <class Mask>
HWY_INLINE void store_bits(Mask mask, int point, StripBits& bits) {
  std::uint8_t bytes[8] = {};
  hn::StoreMaskBits(point_tag, mask, bytes);
  if constexpr (point_lanes >= 8) {
    std::memcpy(reinterpret_cast<std::uint8_t*>(&bits) + point / 8, bytes, point_lanes / 8);
  } else {
    bits = (point == 0 ? 0 : bits) | StripBits{bytes[0]} << point;
  }
}

/// How high four vectors of points lie above each of `Count` planes. Two at once share the loads of the
/// points.
template <int Count>
HWY_INLINE void plane_heights(const float* coordinates, int d, const float* plane, int stride,
                              Floats (&heights)[Count][4]) {
#pragma GCC unroll 8
  for (int c = 0; c < Count; ++c) {
#pragma GCC unroll 8
    for (Floats& height : heights[c]) height = hn::Set(point_tag, plane[(c + 1) * stride - 1]);
  }
  for (int j = 0; j < d; ++j, coordinates += strip_size) {
#pragma GCC unroll 8
    for (int v = 0; v < 4; ++v) {
      const Floats x = hn::Load(point_tag, coordinates + v * point_lanes);
#pragma GCC unroll 8
      for (int c = 0; c < Count; ++c)
        heights[c][v] = hn::MulAdd(hn::Set(point_tag, plane[c * stride + j]), x, heights[c][v]);
    }
  }
}

/// Notes where each of `Count` planes lies higher than all before it, for four vectors of points from `at`.
template <int Count>
HWY_INLINE void compare_planes(const float* strip, int at, int d, const float* plane, int stride,
                               Floats (&highest)[4], StripBits* higher) {
  Floats heights[Count][4];
  plane_heights(strip + at, d, plane, stride, heights);
#pragma GCC unroll 8
  for (int c = 0; c < Count; ++c) {
#pragma GCC unroll 8
    for (int v = 0; v < 4; ++v) {
      store_bits(hn::Gt(heights[c][v], highest[v]), at + v * point_lanes, higher[c]);
      highest[v] = hn::Max(highest[v], heights[c][v]);
    }
  }
}

/// Sets higher[c] to the points that lie higher above the plane of cluster c + 1 than above 0 and all earlier
/// planes. A point belongs to the last cluster that has it, or to the first if none does.
HWY_INLINE void compare_strip(const float* strip, int d, Planes planes, StripBits* higher) {
  const int count = planes.clusters - 1;
  for (int at = 0; at < strip_size; at += 4 * point_lanes) {
    Floats highest[4];
#pragma GCC unroll 8
    for (Floats& height : highest) height = hn::Zero(point_tag);
    int c = 0;
    for (; c + 2 <= count; c += 2)
      compare_planes<2>(strip, at, d, planes.rows + c * planes.stride, planes.stride, highest, higher + c);
    if (c < count)
      compare_planes<1>(strip, at, d, planes.rows + c * planes.stride, planes.stride, highest, higher + c);
  }
}

/// For each byte, its bits as eight numbers.
struct BitsAsFloats {
  alignas(32) float of[256][8] = {};

  constexpr BitsAsFloats() {
    for (int entry = 0; entry < 256 * 8; ++entry) of[entry / 8][entry % 8] = entry / 8 >> entry % 8 & 1;
  }
};
inline constexpr BitsAsFloats bits_as_floats;

/// A bit for each byte that is not 0.
HWY_INLINE std::uint64_t nonzero_bytes(std::uint64_t word) {
  constexpr std::uint64_t low = 0x7f7f7f7f7f7f7f7f;
  return ((((word & low) + low) | word) & ~low) * 0x0002040810204081 >> 56;
}

/// Adds the sum of each vector's lanes to its own total. Folding two vectors into one, within their blocks of
/// four lanes, takes a quarter of the shuffles of summing them one by one.
template <class Tag>
HWY_INLINE void add_lane_sums([[maybe_unused]] Tag tag, const hn::Vec<Tag> (&parts)[panel_size],
                              double* totals) {
#if HWY_TARGET == HWY_SCALAR
  for (int j = 0; j < panel_size; ++j) totals[j] += hn::GetLane(parts[j]);
#else
  constexpr hn::Repartition<std::uint64_t, Tag> pair_tag;
  constexpr hn::CappedTag<float, 4> block_tag;
  constexpr hn::CappedTag<double, 4> wide_tag;
  const auto fold = [&](auto unit, auto a, auto b) HWY_ATTR {
    const auto x = hn::BitCast(unit, a), y = hn::BitCast(unit, b);
    return hn::Add(hn::BitCast(tag, hn::InterleaveLower(unit, x, y)),
                   hn::BitCast(tag, hn::InterleaveUpper(unit, x, y)));
  };
#pragma GCC unroll 2
  for (int j = 0; j < panel_size; j += 4) {
    HWY_ALIGN float blocks[hn::MaxLanes(Tag())];
    hn::Store(fold(pair_tag, fold(tag, parts[j], parts[j + 1]), fold(tag, parts[j + 2], parts[j + 3])), tag,
              blocks);
    auto sum = hn::Load(block_tag, blocks);
#pragma GCC unroll 4
    for (std::size_t at = 4; at < std::size(blocks); at += 4)
      sum = hn::Add(sum, hn::Load(block_tag, blocks + at));
    hn::Store(sum, block_tag, blocks);
#pragma GCC unroll 2
    for (int at = 0; at < 4; at += hn::MaxLanes(wide_tag)) {
      const auto wide =
          hn::PromoteTo(wide_tag, hn::Load(hn::Rebind<float, decltype(wide_tag)>(), blocks + at));
      hn::StoreU(hn::Add(hn::LoadU(wide_tag, totals + j + at), wide), wide_tag, totals + j + at);
    }
  }
#endif
}

/// For three clusters of points with `D` coordinates: adds the members in some strips to the sums of the
/// second and third, whose rows are one panel each. `real` is 1 for a point and 0 for a filler. It finds the
/// labels that compare_strip does, and branches on none of them.
template <int D>
void add_members_of_three(const float* coordinates, const float* real, int strips, const float* planes,
                          double* sums) {
  HWY_ALIGN float members[2][block_strips * strip_size];
  for (int strip = 0; strip < strips; ++strip) {
#pragma GCC unroll 2
    for (int at = 0; at < strip_size; at += 4 * point_lanes) {
      Floats heights[2][4];
      plane_heights(coordinates + strip * D * strip_size + at, D, planes, panel_size, heights);
#pragma GCC unroll 4
      for (int v = 0; v < 4; ++v) {
        const int point = strip * strip_size + at + v * point_lanes;
        const Floats one = hn::Load(point_tag, real + point), zero = hn::Zero(point_tag);
        const Floats third = hn::IfThenElseZero(hn::Gt(heights[1][v], hn::Max(heights[0][v], zero)), one);
        hn::Store(hn::IfThenElseZero(hn::Gt(heights[0][v], zero), hn::Sub(one, third)), point_tag,
                  members[0] + point);
        hn::Store(third, point_tag, members[1] + point);
      }
    }
  }
  for (int cluster = 0; cluster < 2; ++cluster) {
    Floats parts[panel_size];
#pragma GCC unroll 8
    for (Floats& part : parts) part = hn::Zero(point_tag);
    for (int strip = 0; strip < strips; ++strip) {
#pragma GCC unroll 8
      for (int at = 0; at < strip_size; at += point_lanes) {
        const Floats member = hn::Load(point_tag, members[cluster] + strip * strip_size + at);
#pragma GCC unroll 8
        for (int j = 0; j < D; ++j)
          parts[j] = hn::MulAdd(member, hn::Load(point_tag, coordinates + (strip * D + j) * strip_size + at),
                                parts[j]);
        parts[panel_size - 1] = hn::Add(parts[panel_size - 1], member);
      }
    }
    add_lane_sums(point_tag, parts, sums + cluster * panel_size);
  }
}

/// How one cluster's members in a block have changed.
struct Change {
  const StripBits* before;
  const StripBits* after;
  std::uint64_t octets;  ///< A bit for each eight points among which one has come or gone.
};

/// Adds `Width` coordinates of the points that have come to the sums, and takes off those that have gone.
template <int Width>
void add_change(const float* coordinates, std::size_t d, const Change& change, double* sums) {
  const auto *before = reinterpret_cast<const std::uint8_t*>(change.before),
             *after = reinterpret_cast<const std::uint8_t*>(change.after);
  hn::Vec<decltype(panel_tag)> parts[panel_size];
#pragma GCC unroll 8
  for (auto& part : parts) part = hn::Zero(panel_tag);
  for (std::uint64_t left = change.octets; left != 0; left &= left - 1) {
    const std::size_t octet = std::countr_zero(left);
    const float* eight = coordinates + octet / 8 * d * strip_size + octet % 8 * 8;
    for (int at = 0; at < 8; at += panel_lanes) {
      const auto sign = hn::Sub(hn::Load(panel_tag, bits_as_floats.of[after[octet]] + at),
                                hn::Load(panel_tag, bits_as_floats.of[before[octet]] + at));
#pragma GCC unroll 8
      for (int j = 0; j < Width; ++j)
        parts[j] = hn::MulAdd(sign, hn::Load(panel_tag, eight + j * strip_size + at), parts[j]);
    }
  }
  add_lane_sums(panel_tag, parts, sums);
}

HWY_INLINE void add_change(const Points& points, int block, const Change& change, double* sums) {
  static constexpr std::array panels{add_change<1>, add_change<2>, add_change<3>, add_change<4>,
                                     add_change<5>, add_change<6>, add_change<7>, add_change<panel_size>};
  const int d = points.dimensions();
  for (int j = 0; j < d; j += panel_size)
    panels[std::min(panel_size, d - j) - 1](points.strip(block) + j * strip_size, d, change, sums + j);
}

/// The points of a strip that are not fillers.
HWY_INLINE StripBits real_bits(const Points& points, int strip) {
  return ~StripBits{0} >> std::max((strip + 1) * strip_size - points.count(), 0);
}

/// The final labels, with their sum of squares from the distances themselves.
HWY_INLINE KMeans label_points(const Points& points, Planes planes, const float* centres) {
  KMeans result{Labels(points.count())};
  std::vector<StripBits> higher(planes.clusters);
  for (int strip = 0; strip < points.strips(); ++strip) {
    compare_strip(points.strip(strip), points.dimensions(), planes, higher.data());
    for (int cluster = 1; cluster < planes.clusters; ++cluster) {
      for (StripBits left = higher[cluster - 1] & real_bits(points, strip); left != 0; left &= left - 1)
        result.labels[strip * strip_size + std::countr_zero(left)] = cluster;
    }
  }
  for (int strip = 0; strip < points.strips(); ++strip) {
    HWY_ALIGN float distances[strip_size];
    fill_real_points(points, strip, INFINITY, distances);
    float sum = 0;
    for (int cluster = 0; cluster < planes.clusters; ++cluster) {
      sum = lower_distances(points.strip(strip), points.dimensions(), centres + cluster * planes.stride,
                            distances, distances);
    }
    result.sum_of_squares += sum;
  }
  return result;
}

}  // namespace hetcov::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
