// All starts advance together, so that a round reads the points from memory once. A start keeps only its
// centres: labels live for one block of points, in the first-level cache.
#include <omp.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/parallel.hpp"
#include "spectral/kmeans.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "spectral/kmeans_simd.cpp"
#include <hwy/foreach_target.h>

#include "spectral/kmeans_kernels-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hetcov::HWY_NAMESPACE {
namespace {

constexpr hn::CappedTag<double, panel_size> sum_tag;
constexpr hn::Rebind<float, decltype(sum_tag)> centre_tag;
constexpr int sum_lanes = hn::MaxLanes(sum_tag);

// Cancellation would cost single precision its digits on points far from the origin.
struct CentredPoints {
  Points points;
  int stride;                ///< Of a row of coordinates, with room after them.
  double total = 0;          ///< The sum of squares about the mean.
  double lengths = 0;        ///< The sum of squares about the old origin.
  std::vector<double> sums;  ///< Of each coordinate, which rounding leaves short of zero.

  explicit CentredPoints(const Points& given)
      : points(given.count(), given.dimensions(), Fill::none),
        stride(round_up(given.dimensions() + 1, panel_size)),
        sums(stride) {
    for (int j = 0; j < given.dimensions(); ++j) {
      const Moments raw = shift_coordinate(given, j, 0, points);
      const Moments centred = shift_coordinate(given, j, static_cast<float>(raw.sum / given.count()), points);
      lengths += raw.squares;
      total += centred.squares;
      sums[j] = centred.sum;
    }
  }
};

// Its arrays have a row for each cluster, and belong to `Starts`.
struct Start {
  float* centres;
  float* planes;
  double* sums;
  int* sizes;
  int clusters = 0;
  int rounds = 0;
  double explained = 0;  ///< Σ size·‖μ‖²: the total sum of squares less that within clusters.
};

struct Starts {
  std::vector<float> floats;
  std::vector<double> sums;
  std::vector<int> sizes;
  std::vector<Start> all;

  Starts(std::size_t count, std::size_t clusters, int stride)
      : floats(2 * count * clusters * stride), sums(count * clusters * stride), sizes(count * clusters) {
    all.reserve(count);
    for (std::size_t row = 0; row < sizes.size(); row += clusters) {
      all.push_back({&floats[2 * row * stride], &floats[(2 * row + clusters) * stride], &sums[row * stride],
                     &sizes[row]});
    }
  }
};

// The point at which the running sum of squared distances passes the target.
int pick_point(double target, const std::vector<double>& strip_sums, const float* distances, int count) {
  int point = 0;
  for (std::size_t strip = 0; strip + 1 < strip_sums.size() && target >= strip_sums[strip]; ++strip) {
    target -= strip_sums[strip];
    point += strip_size;
  }
  const int last = std::min(point + strip_size, count) - 1;
  auto left = static_cast<float>(target);
  for (; point + 8 <= last; point += 8) {
    const float* d = distances + point;
    const float eight = ((d[0] + d[1]) + (d[2] + d[3])) + ((d[4] + d[5]) + (d[6] + d[7]));
    if (left < eight) break;
    left -= eight;
  }
  while (point < last && (left -= distances[point]) >= 0) ++point;
  return point;
}

void seed(const CentredPoints& data, const double* draws, int clusters, float* distances,
          std::vector<double>& strip_sums, Start& start) {
  const Points& points = data.points;
  for (int point = static_cast<int>(draws[0] * points.count());;) {
    float* centre = start.centres + start.clusters * data.stride;
    const float* coordinates = &points(point, 0);
    for (int j = 0; j < points.dimensions(); ++j) centre[j] = coordinates[j * strip_size];
    if (++start.clusters == clusters) break;
    const double total = update_distances(points, centre, start.clusters == 1, distances, strip_sums.data());
    if (total <= kmeans_rules::coincident * data.lengths) break;
    point = pick_point(draws[start.clusters] * total, strip_sums, distances, points.count());
  }
}

HWY_INLINE void set_planes(const Start& start, int stride) {
  for (int cluster = 1; cluster < start.clusters; ++cluster) {
    float* plane = start.planes + (cluster - 1) * stride;
    auto offset = hn::Zero(centre_tag);
    for (int j = 0; j < stride; j += sum_lanes) {
      const auto first = hn::LoadU(centre_tag, start.centres + j);
      const auto centre = hn::LoadU(centre_tag, start.centres + cluster * stride + j);
      hn::StoreU(hn::Sub(centre, first), centre_tag, plane + j);
      offset = hn::MulAdd(hn::Sub(centre, first), hn::Add(centre, first), offset);
    }
    plane[stride - 1] = -hn::GetLane(hn::SumOfLanes(centre_tag, offset)) / 2;
  }
}

// Returns the sum of the squared moves, and clears the sums. The first cluster has what the others leave.
HWY_INLINE float move_centres(const CentredPoints& data, Start& start) {
  int others = 0;
  for (int cluster = 1; cluster < start.clusters; ++cluster) others += start.sizes[cluster];
  start.sizes[0] = data.points.count() - others;
  auto moved = hn::Zero(centre_tag);
  auto explained = hn::Zero(sum_tag);
  for (int j = 0; j < data.stride; j += sum_lanes) {
    auto rest = hn::LoadU(sum_tag, data.sums.data() + j);
    for (int cluster = start.clusters - 1; cluster >= 0; --cluster) {
      const int size = start.sizes[cluster];
      if (size == 0) continue;
      if (j + sum_lanes == data.stride) start.sizes[cluster] = 0;
      const int at = cluster * data.stride + j;
      const auto sum = cluster > 0 ? hn::LoadU(sum_tag, start.sums + at) : rest;
      hn::StoreU(hn::Zero(sum_tag), sum_tag, start.sums + at);
      rest = hn::Sub(rest, sum);
      const auto mean = hn::Mul(sum, hn::Set(sum_tag, 1.0 / size));
      explained = hn::MulAdd(sum, mean, explained);
      const auto centre = hn::DemoteTo(centre_tag, mean);
      const auto move = hn::Sub(centre, hn::LoadU(centre_tag, start.centres + at));
      moved = hn::MulAdd(move, move, moved);
      hn::StoreU(centre, centre_tag, start.centres + at);
    }
  }
  start.explained = hn::GetLane(hn::SumOfLanes(sum_tag, explained));
  return hn::GetLane(hn::SumOfLanes(centre_tag, moved));
}

void run_starts(const CentredPoints& data, const Matrix& draws, int first, std::span<Start> starts) {
  const Points& points = data.points;
  const auto distances = aligned_array<float>(std::size_t{strip_size} * points.strips(), Fill::none);
  std::vector<double> strip_sums(points.strips());
  std::vector<Start*> moving;
  moving.reserve(starts.size());
  for (Start& start : starts) {
    seed(data, draws.data() + first++ * draws.cols(), draws.cols(), distances.get(), strip_sums, start);
    set_planes(start, data.stride);
    moving.push_back(&start);
  }
  const double settled = kmeans_rules::settled * data.total / points.count();
  for (int round = 0; round < kmeans_rules::max_rounds && !moving.empty(); ++round) {
    for (int strip = 0; strip < points.strips(); strip += block_strips) {
      for (Start* start : moving) {
        sum_block(points, strip, {start->planes, data.stride, start->clusters}, start->sums, start->sizes);
      }
    }
    std::size_t still = 0;
    for (Start* start : moving) {
      ++start->rounds;
      moving[still] = start;
      still += move_centres(data, *start) > settled ? 1 : 0;
      set_planes(*start, data.stride);
    }
    moving.resize(still);
  }
}

}  // namespace

KMeans best_of_starts(const Points& given, const Matrix& draws) {
  const CentredPoints data(given);
  Starts storage(draws.rows(), draws.cols(), data.stride);
  const std::span starts = storage.all;
  // Starts are independent, so how they are shared among threads changes nothing.
  const int teams = given.count() > chunk_nodes ? std::min(omp_get_max_threads(), draws.rows()) : 1;
  parallel_for(teams, [&](int team) {
    const int first = team * draws.rows() / teams;
    run_starts(data, draws, first, starts.subspan(first, (team + 1) * draws.rows() / teams - first));
  });
  const Start* best = starts.data();
  for (const Start& start : starts) {
    if (start.explained > best->explained + kmeans_rules::tied * data.total) best = &start;
  }
  KMeans result = label_points(data.points, {best->planes, data.stride, best->clusters}, best->centres);
  for (const Start& start : starts) result.rounds += start.rounds;
  return result;
}

}  // namespace hetcov::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hetcov {

HWY_EXPORT(best_of_starts);

KMeans kmeans(const Points& points, const Matrix& draws) {
  return HWY_DYNAMIC_DISPATCH(best_of_starts)(points, draws);
}

}  // namespace hetcov
#endif
