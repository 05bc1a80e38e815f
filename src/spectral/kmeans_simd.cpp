// All starts advance together, so that a round reads the points from memory once. Each keeps the sums of its
// clusters, and corrects them for the points that change their label: after the first round these are few.
// For three clusters in a few dimensions, summing afresh is cheaper than finding out what changed.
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
  Points real;  ///< 1 for a point, 0 for a filler.
  int stride;   ///< Of a row of coordinates. Its last entry is 1 for a point, and so counts those in a sum.
  double total = 0;          ///< The sum of squares about the mean.
  double lengths = 0;        ///< The sum of squares about the old origin.
  std::vector<double> sums;  ///< Of each coordinate, which rounding leaves short of zero.

  explicit CentredPoints(const Points& given)
      : points(given.count(), given.dimensions(), Fill::none),
        real(given.count(), 1, Fill::none),
        stride(round_up(given.dimensions() + 1, panel_size)),
        sums(stride) {
    for (int j = 0; j < given.dimensions(); ++j) {
      const Moments raw = shift_coordinate(given, j, 0, points);
      const Moments centred = shift_coordinate(given, j, static_cast<float>(raw.sum / given.count()), points);
      lengths += raw.squares;
      total += centred.squares;
      sums[j] = centred.sum;
    }
    sums.back() = given.count();
    for (int strip = 0; strip < points.strips(); ++strip)
      fill_real_points(points, strip, 1, real.strip(strip));
  }
};

// Its arrays belong to `Starts`, and have a row for each cluster.
struct Start {
  float* centres;
  float* planes;
  double* sums;
  StripBits* members;  ///< For each strip.
  int clusters = 0;
  int rounds = 0;
  float moved = INFINITY;  ///< The sum of the centres' squared moves in the last round.
};

struct Starts {
  std::vector<float> floats;
  std::vector<double> sums;
  std::vector<StripBits> members;
  std::vector<Start> all;

  Starts(std::size_t count, std::size_t clusters, const CentredPoints& data)
      : floats(2 * count * clusters * data.stride),
        sums(count * clusters * data.stride),
        members(count * clusters * data.points.strips()) {
    all.reserve(count);
    const std::size_t table = clusters * data.stride;
    for (std::size_t start = 0; start < count; ++start) {
      all.push_back({&floats[2 * start * table], &floats[(2 * start + 1) * table], &sums[start * table],
                     &members[start * clusters * data.points.strips()]});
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
      centres_[(at + 1) * data.stride - 1] = 1;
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
void relabel(const CentredPoints& data, int first, const Start& start, StripBits* higher) {
  const Points& points = data.points;
  const int last = std::min(first + block_strips, points.strips());
  const int planes = start.clusters - 1, stride = data.stride;
  for (int strip = first; strip < last; ++strip) {
    compare_strip(points.strip(strip), points.dimensions(), {start.planes, stride, start.clusters},
                  higher + (strip - first) * planes);
  }
  StripBits unclaimed[block_strips], after[block_strips];
  std::ranges::fill(unclaimed, ~StripBits{0});
  unclaimed[last - 1 - first] = real_bits(points, last - 1);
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
    start.sums[(cluster + 1) * stride - 1] += growth;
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
#pragma GCC unroll 3
  for (int cluster = 0, row = 0; cluster < clusters; ++cluster, row += stride) {
    const double size = start.sums[row + stride - 1];
    if (size == 0) continue;
    const auto share = hn::Set(sum_tag, 1 / size);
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
    if (const double size = row[stride - 1]; size > 0)
      sum += std::inner_product(row, row + stride - 1, row, 0.0) / size;
  }
  return sum;
}

// Lloyd's rounds, until the centres move by this share of the variance or less. With `Three`, every start has
// three clusters and a row is one panel. All starts take each step before the next, and the processor
// overlaps them.
template <bool Three>
void take_rounds(const CentredPoints& data, double share, std::span<Start> starts) {
  static constexpr std::array add_members{
      add_members_of_three<1>, add_members_of_three<2>, add_members_of_three<3>, add_members_of_three<4>,
      add_members_of_three<5>, add_members_of_three<6>, add_members_of_three<7>};
  const Points& points = data.points;
  const int stride = Three ? panel_size : data.stride;
  const auto clusters = [](const Start* start) { return Three ? 3 : start->clusters; };
  const double least_move = share * data.total / points.count();
  std::vector<StripBits> higher(
      Three ? 0 : block_strips * std::ranges::max(starts, {}, &Start::clusters).clusters);
  std::vector<Start*> moving(starts.size());
  std::iota(moving.begin(), moving.end(), starts.data());
  while (true) {
    std::size_t still = 0;
    for (Start* start : moving) {
      moving[still] = start;
      still += (start->moved > least_move) & (start->rounds < kmeans_rules::max_rounds);
    }
    if (still == 0) return;
    moving.resize(still);
    for (const Start* start : moving) {
      set_planes(*start, stride, clusters(start));
      if (Three) std::fill_n(start->sums + panel_size, 2 * panel_size, 0.0);
    }
    for (int first = 0; first < points.strips(); first += block_strips) {
      for (const Start* start : moving) {
        if constexpr (Three) {
          add_members[points.dimensions() - 1](points.strip(first), data.real.strip(first),
                                               std::min(block_strips, points.strips() - first), start->planes,
                                               start->sums + panel_size);
        } else {
          relabel(data, first, *start, higher.data());
        }
      }
    }
    for (Start* start : moving) {
      ++start->rounds;
      start->moved = move_centres(data, stride, clusters(start), *start);
    }
  }
}

}  // namespace

KMeans best_of_starts(const Points& given, const KMeansDraws& draws) {
  const CentredPoints data(given);
  Starts storage(draws.starts, draws.clusters, data);
  const std::span starts = storage.all;
  // Starts are independent, so how they are shared among threads changes nothing.
  const int teams = given.count() > chunk_nodes ? std::min(omp_get_max_threads(), draws.starts) : 1;
  const auto for_each_team = [&](auto task) {
    parallel_for(teams, [&](int team) {
      const int first = team * draws.starts / teams;
      task(first, starts.subspan(first, (team + 1) * draws.starts / teams - first));
    });
  };
  for_each_team([&](int first, std::span<Start> own) { Seeding(data, draws, first, own).run(); });
  const bool three = data.stride == panel_size &&
                     std::ranges::all_of(starts, [](const Start& start) { return start.clusters == 3; });
  const auto run_until = three ? take_rounds<true> : take_rounds<false>;
  for_each_team([&](int, std::span<Start> own) { run_until(data, kmeans_rules::drifting, own); });
  Start* best = nullptr;
  double most = 0;
  for (Start& start : starts) {
    const double own = explained(start, data.stride);
    if (best == nullptr || own > most + kmeans_rules::tied * data.total) best = &start, most = own;
  }
  run_until(data, kmeans_rules::settled, {best, 1});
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
