// In a real network the evidence grows with K almost without end, as communities lie within communities. What
// marks a natural level is that the growth slows. Splitting true communities gains evidence in proportion to
// the cost of their labels, so the level chosen has the most evidence for each nat of that cost, plus a fixed
// allowance for each node.
#include "likelihood/search/ladder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "core/each.hpp"
#include "core/listener.hpp"
#include "likelihood/model/design_effect.hpp"
#include "likelihood/search/posterior.hpp"
#include "likelihood/search/split.hpp"

namespace hetcov {
namespace {

using Counts = std::vector<int>;

// What each further block must add, in nats. Kass and Raftery call 3 strong.
constexpr double strong_evidence = 3;
// In nats for each node. Where the model fits, its evidence is taken more nearly at its word.
constexpr double allowance_if_misfit = 1, allowance_if_fit = 5;

int total(const Counts& counts) {
  return std::accumulate(counts.begin(), counts.end(), 0);
}

class LadderBuilder {
 public:
  LadderBuilder(const Observations& observations, const LadderRange& range, const Trust& trust,
                std::uint64_t seed)
      : observations_(observations), range_(range), trust_(trust), random_(seed, "ladder") {}

  /// The first rung, at about the K that modularity favours. It also settles the variant of the model.
  Counts begin(const std::function<Starts(const Counts&)>& starts_for) {
    const Partition groups =
        modularity_groups(observations_, std::ranges::max(range_.highest), random_.bits());
    trust_.edges = trust_over_time(observations_, groups.communities, groups.labels);
    Counts counts =
        within_range(Counts(groups.communities.size(), std::max(std::ranges::max(groups.communities), 4)));
    Starts starts = starts_for(counts);
    starts.of_graph.insert(starts.of_graph.begin(), groups);
    add_covariate_starts(observations_, counts, random_.bits(), starts);

    const auto explored = [&](Degrees degrees) {
      Modes modes = modes_for(counts);
      modes.explore(under_each(modes, starts.all(), {degrees}));
      return modes;
    };
    Modes modes = explored(Degrees::given);
    if (observations_.has_weights()) {
      Modes amounts = explored(Degrees::weighted);
      if (favours_amounts(amounts, modes)) modes = std::move(amounts);
    }
    try_variants(modes, starts);
    model_ = modes.best().model;
    modes_.emplace(counts, modes.best());
    return counts;
  }

  /// Splits every block, until that is no longer worth it. Returns the finest rung.
  Counts climb(Counts counts) {
    while (true) {
      Counts twice = within_range(each(counts, [](int count) { return 2 * count; }));
      if (twice == counts) return counts;
      const Partition from = partition_at(counts);
      fit(twice, under(model_, {split(observations_, from, twice, Cut::within, random_),
                                split(observations_, from, twice, Cut::across, random_)}));
      if (merit(twice, allowance_if_fit) <= std::max(merit(counts, allowance_if_fit), 0.0)) return twice;
      counts = twice;
    }
  }

  void descend(Counts counts) {
    // Above the rung with the most evidence, blocks are split by chance, and one step takes them back.
    const int peak = std::ranges::max(*std::ranges::max_element(
        modes_ | std::views::keys, {}, [&](const Counts& rung) { return surplus(rung); }));
    for (int most = std::ranges::max(counts); most > 1;) {
      most = std::min(most - std::max(most / 5, 1), peak + std::max(peak / 4, 2));
      const Counts fewer = within_range(Counts(counts.size(), most));
      if (fewer != counts) fit(fewer, {start_at(counts)});
      counts = fewer;
    }
  }

  /// A pattern search about the best rung, with steps that halve: of all types together, then of each alone.
  Counts choose() {
    Counts best = best_where(allowance_if_fit, [](const Counts&) { return true; });
    const double allowance = fits(best, modes_.at(best)) ? allowance_if_fit : allowance_if_misfit;
    best = best_where(allowance, [](const Counts&) { return true; });
    for (int step = std::max(std::ranges::max(best) / 8, 1); step > 0;) {
      const Counts before = best;
      for (int type = -1; type < observations_.type_count(); ++type) {
        for (const int change : {-step, step}) {
          Counts counts = best;
          for (int other = 0; other < counts.size(); ++other)
            counts[other] += type < 0 || other == type ? change : 0;
          if (!modes_.contains(counts = within_range(counts)))
            fit(counts, {start_at(change < 0 ? best : above(counts))});
          if (merit(counts, allowance) > merit(best, allowance)) best = counts;
        }
      }
      if (best == before) step /= 2;
    }
    // The best of many noisy estimates is too high, so a narrow win over one community is measured again.
    for (std::set<Counts> measured;
         surplus(best) > 0 && surplus(best) < 3 * evidence_noise && measured.insert(best).second;) {
      Modes again(observations_, best, trust_, Effort::full, random_.bits());
      again.explore({start_at(best)});
      modes_.at(best).bayes_factor = log_bayes_factor(again, sample_posterior(again, 0));
      best = best_where(allowance, [](const Counts&) { return true; });
    }
    return best;
  }

  Ladder finish(const Counts& chosen) const {
    std::vector<Counts> levels = {chosen};
    for (Counts level = chosen; !level.empty(); levels.push_back(level)) {
      level = best_where(allowance_if_misfit, [&](const Counts& counts) {
        return 2 * std::ranges::max(counts) <= std::ranges::max(level) + 1 && std::ranges::max(counts) > 1;
      });
    }
    for (Counts level = chosen; !level.empty(); levels.push_back(level)) {
      level = best_where(allowance_if_misfit, [&](const Counts& counts) {
        return std::ranges::max(counts) >= 2 * std::ranges::max(level) && surplus(counts) > surplus(level);
      });
    }
    Ladder ladder{{}, chosen};
    for (const auto& [counts, mode] : modes_)
      ladder.rungs.push_back(
          {partition_at(counts), mode.bayes_factor, std::ranges::contains(levels, counts)});
    std::ranges::stable_sort(ladder.rungs, {},
                             [](const Rung& rung) { return total(rung.partition.communities); });
    return ladder;
  }

 private:
  Counts within_range(Counts counts) const {
    for (int type = 0; type < counts.size(); ++type)
      counts[type] = std::clamp(counts[type], range_.lowest[type], range_.highest[type]);
    return counts;
  }

  Partition partition_at(const Counts& counts) const { return {counts, modes_.at(counts).labels}; }

  Modes modes_for(const Counts& counts) {
    StageListener::announce(fmt::format("trying K = {}", fmt::join(counts, ", ")));
    if (!root_) root_.emplace(observations_, counts, trust_, Effort::survey, random_.bits());
    return root_->survey(counts);
  }

  Start start_at(const Counts& counts) const { return {partition_at(counts), model_, true}; }

  void fit(const Counts& counts, const std::vector<Start>& starts) {
    Modes modes = modes_for(counts);
    modes.explore(starts);
    Mode& kept = modes_.try_emplace(counts, modes.best()).first->second;
    if (modes.best().bayes_factor > kept.bayes_factor) kept = modes.best();
  }

  bool fits(const Counts& counts, const Mode& mode) const {
    return measure_trust(observations_, counts, mode.labels, mode.model).least() == 1;
  }

  double surplus(const Counts& counts) const {
    return modes_.at(counts).bayes_factor - strong_evidence * (total(counts) - observations_.type_count());
  }

  double merit(const Counts& counts, double allowance) const {
    return surplus(counts) /
           (allowance * observations_.node_count() + cost_of_labels(observations_, partition_at(counts)));
  }

  /// Empty if no rung qualifies.
  Counts best_where(double allowance, const std::function<bool(const Counts&)>& qualifies) const {
    Counts best;
    for (const auto& [counts, mode] : modes_) {
      if (qualifies(counts) && (best.empty() || merit(counts, allowance) > merit(best, allowance)))
        best = counts;
    }
    return best;
  }

  /// The first rung that has at least these many in each type, or else the finest.
  Counts above(const Counts& wanted) const {
    const auto found = std::ranges::find_if(modes_, [&](const auto& rung) {
      return std::ranges::equal(rung.first, wanted, std::greater_equal<>());
    });
    return found == modes_.end() ? modes_.rbegin()->first : found->first;
  }

  const Observations& observations_;
  const LadderRange& range_;
  Trust trust_;
  Model model_;
  RandomStream random_;
  std::optional<Modes> root_;  ///< Of every rung's survey.
  std::map<Counts, Mode> modes_;
};

}  // namespace

Ladder build_ladder(const Observations& observations, const LadderRange& range,
                    const std::function<Starts(const Counts&)>& starts_for, const ClusteringOptions& options,
                    std::uint64_t seed) {
  LadderBuilder builder(observations, range, as_asked({}, options), seed);
  builder.descend(builder.climb(builder.begin(starts_for)));
  return builder.finish(builder.choose());
}

}  // namespace hetcov
