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

// Cancellation would cost single precision its digits on points far from the origin.
struct CentredPoints {
  Points points;
  double total = 0;    ///< The sum of squares about the mean.
  double lengths = 0;  ///< The sum of squares about the old origin.

  std::vector<double> sums;  ///< Of each coordinate, which rounding leaves short of zero; then the count.

  explicit CentredPoints(const Points& given) : points(given.count(), given.dimensions(), Fill::none) {
    for (int j = 0; j < given.dimensions(); ++j) {
      const Moments raw = shift_coordinate(given, j, 0, points);
      const Moments centred = shift_coordinate(given, j, static_cast<float>(raw.sum / given.count()), points);
      lengths += raw.squares;
      total += centred.squares;
      sums.push_back(centred.sum);
    }
    sums.push_back(given.count());
  }
};

struct Start {
  int clusters = 0;
  int rounds = 0;
  std::vector<float> centres;  ///< A row of coordinates for each cluster.
  std::vector<float> planes;  ///< For each cluster after the first: μ − μ₀, then (‖μ₀‖² − ‖μ‖²) / 2.
  std::vector<double> sums;  ///< For each cluster after the first: its coordinates' sums, then its size.
  double explained = 0;      ///< Σ size·‖μ‖²: the total sum of squares less that within clusters.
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
  const int d = points.dimensions();
  start.centres.resize(clusters * d);
  for (int point = static_cast<int>(draws[0] * points.count());;) {
    float* centre = start.centres.data() + start.clusters * d;
    for (int j = 0; j < d; ++j) centre[j] = points(point, j);
    if (++start.clusters == clusters) break;
    const double total = update_distances(points, centre, start.clusters == 1, distances, strip_sums.data());
    if (total <= kmeans_rules::coincident * data.lengths) break;
    point = pick_point(draws[start.clusters] * total, strip_sums, distances, points.count());
  }
  start.planes.resize((start.clusters - 1) * (d + 1));
  start.sums.resize(start.planes.size());
}

// A point x is nearer to μ than to μ₀ when x·(μ − μ₀) + (‖μ₀‖² − ‖μ‖²) / 2 is positive.
void set_planes(Start& start, int d) {
  const float* first = start.centres.data();
  float* plane = start.planes.data();
  for (int cluster = 1; cluster < start.clusters; ++cluster, plane += d + 1) {
    const float* centre = first + cluster * d;
    float offset = 0;
    for (int j = 0; j < d; ++j) {
      plane[j] = centre[j] - first[j];
      offset += plane[j] * (centre[j] + first[j]);
    }
    plane[d] = -offset / 2;
  }
}

// Returns the sum of the squared moves. The first cluster has what the others leave of the totals.
double move_centres(Start& start, const std::vector<double>& totals, int d, double* rest) {
  std::ranges::copy(totals, rest);
  double moved = 0;
  start.explained = 0;
  for (int cluster = start.clusters - 1; cluster >= 0; --cluster) {
    double* sums = cluster > 0 ? &start.sums[(cluster - 1) * (d + 1)] : rest;
    const double size = std::exchange(sums[d], 0);
    if (size == 0) continue;
    float* centre = start.centres.data() + cluster * d;
    const double share = 1 / size;
    double squares = 0, move = 0;
    for (int j = 0; j < d; ++j) {
      const double sum = std::exchange(sums[j], 0);
      const auto mean = static_cast<float>(sum * share);
      rest[j] -= sum;
      squares += sum * sum;
      move += (mean - centre[j]) * (mean - centre[j]);
      centre[j] = mean;
    }
    rest[d] -= size;
    start.explained += squares * share;
    moved += move;
  }
  return moved;
}

void run_starts(const CentredPoints& data, const Matrix& draws, int first, std::span<Start> starts) {
  const Points& points = data.points;
  const int d = points.dimensions();
  const auto distances = aligned_array<float>(std::size_t{strip_size} * points.strips(), Fill::none);
  std::vector<double> strip_sums(points.strips()), rest(d + 1);
  std::vector<Start*> moving;
  for (Start& start : starts) {
    seed(data, draws.data() + first++ * draws.cols(), draws.cols(), distances.get(), strip_sums, start);
    set_planes(start, d);
    moving.push_back(&start);
  }
  const double settled = kmeans_rules::settled * data.total / points.count();
  for (int round = 0; round < kmeans_rules::max_rounds && !moving.empty(); ++round) {
    for (int strip = 0; strip < points.strips(); strip += block_strips) {
      for (Start* start : moving)
        sum_block(points, strip, start->planes.data(), start->clusters, start->sums.data());
    }
    std::size_t still = 0;
    for (Start* start : moving) {
      ++start->rounds;
      moving[still] = start;
      still += move_centres(*start, data.sums, d, rest.data()) > settled ? 1 : 0;
      set_planes(*start, d);
    }
    moving.resize(still);
  }
}

}  // namespace

KMeans best_of_starts(const Points& given, const Matrix& draws) {
  const CentredPoints data(given);
  std::vector<Start> starts(draws.rows());
  // Starts are independent, so how they are shared among threads changes nothing.
  const int teams = given.count() > chunk_nodes ? std::min(omp_get_max_threads(), draws.rows()) : 1;
  parallel_for(teams, [&](int team) {
    const int first = team * draws.rows() / teams;
    run_starts(data, draws, first,
               std::span(starts).subspan(first, (team + 1) * draws.rows() / teams - first));
  });
  const Start* best = starts.data();
  for (const Start& start : starts) {
    if (start.explained > best->explained + kmeans_rules::tied * data.total) best = &start;
  }
  KMeans result = label_points(data.points, best->planes.data(), best->centres.data(), best->clusters);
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
