// All starts advance together, so that a round reads the points from memory once. Each keeps the sums of its
// clusters, and corrects them for the points that change their label: after the first round these are few.
#include <omp.h>

#include <algorithm>
#include <numeric>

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

// Its arrays belong to `Starts`, and have a row for each cluster.
struct Start {
  float* centres;
  float* planes;
  double* sums;
  int* sizes;
  StripBits* members;  ///< For each strip.
  int clusters = 0;
  int rounds = 0;
};

struct Starts {
  std::vector<float> floats;
  std::vector<double> sums;
  std::vector<int> sizes;
  std::vector<StripBits> members;
  std::vector<Start> all;

  Starts(std::size_t count, std::size_t clusters, const CentredPoints& data)
      : floats(2 * count * clusters * data.stride),
        sums(count * clusters * data.stride),
        sizes(count * clusters),
        members(count * clusters * data.points.strips()) {
    all.reserve(count);
    const std::size_t table = clusters * data.stride;
    for (std::size_t start = 0; start < count; ++start) {
      all.push_back({&floats[2 * start * table], &floats[(2 * start + 1) * table], &sums[start * table],
                     &sizes[start * clusters], &members[start * clusters * data.points.strips()]});
    }
  }
};

// Greedy k-means++ for several starts, which read each strip while it is in the nearest cache.
class Seeding {
 public:
  Seeding(const CentredPoints& data, const KMeansDraws& draws, int first, std::span<Start> starts)
      : data_(data),
        draws_(draws),
        first_(first),
        starts_(starts),
        strips_(data.points.strips()),
        trials_(starts.size() * (draws.candidates + 1)),
        distances_(aligned_array<float>(trials_.size() * strips_ * strip_size, Fill::none)),
        strip_sums_(trials_.size() * strips_),
        centres_(trials_.size() * data.stride) {
    for (std::size_t at = 0; at < trials_.size(); ++at) {
      trials_[at] = {&centres_[at * data.stride], distances_.get() + at * strips_ * strip_size,
                     &strip_sums_[at * strips_]};
    }
  }

  void run() {
    for (int chosen = 0; chosen < draws_.clusters; ++chosen) {
      const int count = chosen == 0 ? 1 : draws_.candidates;
      for (std::size_t at = 0; at < starts_.size(); ++at) draw(at, chosen, count);
      if (count > 1 || chosen + 1 < draws_.clusters) measure(chosen, count);
      for (std::size_t at = 0; at < starts_.size(); ++at) keep_best(at, chosen, count);
    }
  }

 private:
  // A centre, and each point's squared distance from the nearest of it and those before.
  struct Trial {
    float* centre;
    float* distances;
    double* strip_sums;
    double sum = 0;
  };

  // The last centre that a start has kept, and then its candidates for the next.
  Trial* trials_of(std::size_t start) { return &trials_[start * (draws_.candidates + 1)]; }

  bool is_open(std::size_t start, int chosen) {
    return chosen == 0 || trials_of(start)->sum > kmeans_rules::coincident * data_.lengths;
  }

  // The point at which the running sum of squared distances passes this share of the whole.
  int pick_point(const Trial& kept, double share) const {
    double target = share * kept.sum;
    int point = 0;
    for (std::size_t strip = 0; strip + 1 < strips_ && target >= kept.strip_sums[strip]; ++strip) {
      target -= kept.strip_sums[strip];
      point += strip_size;
    }
    const int last = std::min(point + strip_size, data_.points.count()) - 1;
    auto left = static_cast<float>(target);
    for (; point + 8 <= last; point += 8) {
      const float* d = kept.distances + point;
      const float eight = ((d[0] + d[1]) + (d[2] + d[3])) + ((d[4] + d[5]) + (d[6] + d[7]));
      if (left < eight) break;
      left -= eight;
    }
    while (point < last && (left -= kept.distances[point]) >= 0) ++point;
    return point;
  }

  void draw(std::size_t start, int chosen, int count) {
    const Points& points = data_.points;
    Trial* trials = trials_of(start);
    for (int candidate = 0; candidate < count && is_open(start, chosen); ++candidate) {
      const double share = draws_(first_ + start, chosen, candidate);
      const int point = chosen == 0 ? static_cast<int>(share * points.count()) : pick_point(*trials, share);
      const float* coordinates = &points(point, 0);
      Trial& trial = trials[1 + candidate];
      for (int j = 0; j < points.dimensions(); ++j) trial.centre[j] = coordinates[j * strip_size];
      trial.sum = 0;
    }
  }

  void measure(int chosen, int count) {
    const Points& points = data_.points;
    HWY_ALIGN float far[strip_size];
    for (int strip = 0; strip < points.strips(); ++strip) {
      if (chosen == 0) fill_real_points(points, strip, INFINITY, far);
      for (std::size_t start = 0; start < starts_.size(); ++start) {
        if (!is_open(start, chosen)) continue;
        Trial* trials = trials_of(start);
        const float* before = chosen == 0 ? far : trials->distances + strip * strip_size;
        for (Trial& trial : std::span(trials + 1, count)) {
          trial.sum += trial.strip_sums[strip] =
              lower_distances(points.strip(strip), points.dimensions(), trial.centre, before,
                              trial.distances + strip * strip_size);
        }
      }
    }
  }

  void keep_best(std::size_t start, int chosen, int count) {
    if (!is_open(start, chosen)) return;
    Trial *kept = trials_of(start), *best = kept + 1;
    for (Trial& trial : std::span(kept + 1, count)) {
      if (trial.sum < best->sum - kmeans_rules::tied * kept->sum) best = &trial;
    }
    std::swap(*kept, *best);
    float* centre = starts_[start].centres + starts_[start].clusters++ * data_.stride;
    for (int j = 0; j < data_.stride; j += panel_lanes)
      hn::StoreU(hn::LoadU(panel_tag, kept->centre + j), panel_tag, centre + j);
  }

  const CentredPoints& data_;
  const KMeansDraws& draws_;
  int first_;  ///< The number of the first of these starts.
  std::span<Start> starts_;
  std::size_t strips_;
  std::vector<Trial> trials_;
  std::shared_ptr<float> distances_;
  std::vector<double> strip_sums_;
  std::vector<float> centres_;
};

HWY_INLINE float panel_sum(hn::Vec<decltype(panel_tag)> x) {
  return hn::GetLane(hn::SumOfLanes(panel_tag, x));
}

HWY_INLINE void set_planes(const Start& start, int stride, int clusters) {
#pragma GCC unroll 3
  for (int cluster = 1; cluster < clusters; ++cluster) {
    float* plane = start.planes + (cluster - 1) * stride;
    auto offset = hn::Zero(panel_tag);
#pragma GCC unroll 3
    for (int j = 0; j < stride; j += panel_lanes) {
      const auto first = hn::LoadU(panel_tag, start.centres + j);
      const auto centre = hn::LoadU(panel_tag, start.centres + cluster * stride + j);
      hn::StoreU(hn::Sub(centre, first), panel_tag, plane + j);
      offset = hn::MulAdd(hn::Sub(centre, first), hn::Add(centre, first), offset);
    }
    plane[stride - 1] = -panel_sum(offset) / 2;
  }
}

// Labels a block of strips again, and corrects the sums of each cluster but the first.
template <int Clusters>
HWY_INLINE void relabel(const CentredPoints& data, int stride, int first, const Start& start,
                        StripBits* higher) {
  const Points& points = data.points;
  const int last = std::min(first + block_strips, points.strips());
  const int planes = (Clusters > 0 ? Clusters : start.clusters) - 1;
  for (int strip = first; strip < last; ++strip) {
    compare_strip<Clusters>(points.strip(strip), points.dimensions(), {start.planes, stride, start.clusters},
                            higher + (strip - first) * planes);
  }
  StripBits unclaimed[block_strips], after[block_strips];
  std::ranges::fill(unclaimed, ~StripBits{0});
  unclaimed[last - 1 - first] = real_bits(points, last - 1);
#pragma GCC unroll 3
  for (int cluster = planes; cluster > 0; --cluster) {
    StripBits* before = start.members + cluster * points.strips() + first;
    Change change{before, after, 0};
    int growth = 0;
    for (int strip = 0; strip < last - first; ++strip) {
      after[strip] = higher[strip * planes + cluster - 1] & unclaimed[strip];
      unclaimed[strip] ^= after[strip];
      change.octets |= nonzero_bytes(after[strip] ^ before[strip]) << 8 * strip;
      growth += std::popcount(after[strip]) - std::popcount(before[strip]);
    }
    if (change.octets == 0) continue;
    add_change(points, first, change, start.sums + cluster * stride);
    start.sizes[cluster] += growth;
    for (int strip = 0; strip < last - first; ++strip) before[strip] = after[strip];
  }
}

// Returns the sum of the squared moves. The first cluster has what the others leave.
HWY_INLINE float move_centres(const CentredPoints& data, int stride, int clusters, const Start& start) {
#pragma GCC unroll 3
  for (int j = 0; j < stride; j += sum_lanes) {
    auto rest = hn::LoadU(sum_tag, data.sums.data() + j);
#pragma GCC unroll 3
    for (int cluster = 1; cluster < clusters; ++cluster)
      rest = hn::Sub(rest, hn::LoadU(sum_tag, start.sums + cluster * stride + j));
    hn::StoreU(rest, sum_tag, start.sums + j);
  }
  auto moved = hn::Zero(centre_tag);
  start.sizes[0] = data.points.count() - std::accumulate(start.sizes + 1, start.sizes + clusters, 0);
#pragma GCC unroll 3
  for (int cluster = 0, row = 0; cluster < clusters; ++cluster, row += stride) {
    if (start.sizes[cluster] == 0) continue;
    const auto share = hn::Set(sum_tag, 1.0 / start.sizes[cluster]);
#pragma GCC unroll 3
    for (int j = 0; j < stride; j += sum_lanes) {
      const auto centre = hn::DemoteTo(centre_tag, hn::Mul(hn::LoadU(sum_tag, start.sums + row + j), share));
      const auto move = hn::Sub(centre, hn::LoadU(centre_tag, start.centres + row + j));
      moved = hn::MulAdd(move, move, moved);
      hn::StoreU(centre, centre_tag, start.centres + row + j);
    }
  }
  return hn::GetLane(hn::SumOfLanes(centre_tag, moved));
}

// Σ size·‖μ‖²: the total sum of squares less that within clusters.
double explained(const Start& start, int stride) {
  double sum = 0;
  for (int cluster = 0; cluster < start.clusters; ++cluster) {
    const double* row = start.sums + cluster * stride;
    if (start.sizes[cluster] > 0)
      sum += std::inner_product(row, row + stride, row, 0.0) / start.sizes[cluster];
  }
  return sum;
}

// Lloyd's rounds. With `Clusters` above 0, every start has that many and a row is one panel, so that the
// short loops unroll. All starts take each step before the next, and the processor overlaps them.
template <int Clusters>
void iterate(const CentredPoints& data, int most_clusters, std::vector<Start*> moving) {
  const int stride = Clusters > 0 ? panel_size : data.stride;
  const auto clusters = [](const Start* start) { return Clusters > 0 ? Clusters : start->clusters; };
  const double settled = kmeans_rules::settled * data.total / data.points.count();
  std::vector<StripBits> higher(std::size_t{block_strips} * most_clusters);
  for (int round = 0; round < kmeans_rules::max_rounds && !moving.empty(); ++round) {
    for (const Start* start : moving) set_planes(*start, stride, clusters(start));
    for (int strip = 0; strip < data.points.strips(); strip += block_strips) {
      for (const Start* start : moving) relabel<Clusters>(data, stride, strip, *start, higher.data());
    }
    std::size_t still = 0;
    for (Start* start : moving) {
      ++start->rounds;
      moving[still] = start;
      still += move_centres(data, stride, clusters(start), *start) > settled ? 1 : 0;
    }
    moving.resize(still);
  }
}

void run_starts(const CentredPoints& data, const KMeansDraws& draws, int first, std::span<Start> starts) {
  Seeding(data, draws, first, starts).run();
  std::vector<Start*> moving;
  moving.reserve(starts.size());
  bool is_short = data.stride == panel_size;
  for (Start& start : starts) {
    moving.push_back(&start);
    is_short = is_short && start.clusters == 3;
  }
  (is_short ? iterate<3> : iterate<0>)(data, draws.clusters, std::move(moving));
}

}  // namespace

KMeans best_of_starts(const Points& given, const KMeansDraws& draws) {
  const CentredPoints data(given);
  Starts storage(draws.starts, draws.clusters, data);
  const std::span starts = storage.all;
  // Starts are independent, so how they are shared among threads changes nothing.
  const int teams = given.count() > chunk_nodes ? std::min(omp_get_max_threads(), draws.starts) : 1;
  parallel_for(teams, [&](int team) {
    const int first = team * draws.starts / teams;
    run_starts(data, draws, first, starts.subspan(first, (team + 1) * draws.starts / teams - first));
  });
  const Start* best = nullptr;
  double most = 0;
  for (const Start& start : starts) {
    const double own = explained(start, data.stride);
    if (best == nullptr || own > most + kmeans_rules::tied * data.total) best = &start, most = own;
  }
  set_planes(*best, data.stride, best->clusters);
  KMeans result = label_points(data.points, {best->planes, data.stride, best->clusters}, best->centres);
  for (const Start& start : starts) result.rounds += start.rounds;
  return result;
}

}  // namespace hetcov::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hetcov {

HWY_EXPORT(best_of_starts);

KMeans kmeans(const Points& points, const KMeansDraws& draws) {
  return HWY_DYNAMIC_DISPATCH(best_of_starts)(points, draws);
}

}  // namespace hetcov
#endif
