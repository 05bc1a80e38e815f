// The modes of the posterior that have been found, and the two ways to find more: a chain from a start, and a
// split and merge of a mode. The evidence alone ranks them, whatever their model.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <vector>

#include "likelihood/fit/chain.hpp"
#include "likelihood/search/schedule.hpp"

namespace hetcov {

/// In nats. Smaller differences of the estimated evidence may be chance.
inline constexpr double evidence_noise = 4;

struct Start {
  Partition partition;  ///< With any number of communities: they are split or merged to the number wanted.
  Model model;
  bool is_mode =
      false;  ///< A chain has ended there, so its communities need not grow before they are merged.
};

struct Mode {
  Labels labels;  ///< Each node's likeliest.
  Model model;
  double log_evidence = 0;  ///< Against one community in each type with even degrees.
  double bayes_factor = 0;  ///< Its logarithm, against one community in each type under the mode's own model.
  double offset = 0;        ///< `log_evidence`, less the chain's own estimate.
  double doubt = 0;         ///< The share of nodes that can be expected to be wrong.
  double weakest_doubt = 0;  ///< The same in the least certain community; 1 if one is empty.
};

class Modes {
 public:
  /// The observations must outlive this.
  Modes(const Observations& observations, std::vector<int> communities, const Trust& trust, Effort effort,
        std::uint64_t seed);
  /// None yet, for the same search under this trust.
  Modes afresh(const Trust& trust);
  /// None yet, for a survey of another K under the same trust.
  Modes survey(std::vector<int> communities);

  /// Runs a chain from each, side by side. Returns whether that found a clearly better mode.
  bool explore(const std::vector<Start>& starts);
  /// Splits every community of a good mode and merges again, until that keeps failing or the best is settled.
  void split_and_merge();

  /// Best first.
  const std::vector<Mode>& all() const { return modes_; }
  const Mode& best() const { return modes_.front(); }
  Partition best_partition() const { return {communities_, best().labels}; }
  /// Whether each community of the best mode stands apart from the others, and a second chain has ended
  /// there.
  bool is_settled() const;
  /// The models of the degrees that have not fallen far behind.
  std::vector<Degrees> contending_degrees() const;
  /// The best modes that differ from each other, as starts under their own models.
  std::vector<Start> leaders(int most) const;
  double distance(const Labels& one, const Labels& other) const;

  const Observations& observations() const { return *observations_; }
  const std::vector<int>& communities() const { return communities_; }
  const Trust& trust() const { return trust_; }
  const Schedule& schedule() const { return schedule_; }
  /// A new one at each call.
  RandomStream stream() { return {seed_, "modes", streams_++}; }

 private:
  /// A chain's first rounds.
  struct Glimpse {
    Mode mode;
    Labels unsettled;  ///< Where the chain was, if it needs more rounds; else empty.
  };

  bool add(int count, const std::function<Start(int, RandomStream&)>& start_of);
  Partition resized(const Start& start, RandomStream& random) const;
  Chain warmed(Partition partition, const Model& model, int rounds, RandomStream& random) const;
  Glimpse glimpse(const Start& start, RandomStream& random) const;
  Mode settle(const Glimpse& glimpse, RandomStream& random) const;
  double null_evidence(Model model);
  void compare_with_null(Mode& mode);
  bool misfits() const;

  const Observations* observations_;
  std::vector<int> communities_;
  Trust trust_;
  Schedule schedule_;
  std::uint64_t seed_;
  std::uint64_t streams_ = 0;
  std::vector<Mode> modes_;
  /// The evidence of one community in each type, which all surveys share.
  std::shared_ptr<std::map<Model, double>> nulls_ = std::make_shared<std::map<Model, double>>();
  std::map<Degrees, double> highest_;  ///< The best evidence under each.
};

/// In nats: Σ −log(the share of a node's community), over the nodes that have an edge.
double cost_of_labels(const Observations& observations, const Partition& partition);

std::vector<Start> under(const Model& model, const std::vector<Partition>& partitions);
/// Each partition under each model of the degrees, but for those that nearly repeat an earlier one.
std::vector<Start> under_each(const Modes& modes, const std::vector<Partition>& partitions,
                              const std::vector<Degrees>& degrees, Model model = {});

/// The plain blockmodel, and where the degrees are uneven, those that correct for them.
std::vector<Degrees> plausible_degrees(const Observations& observations);

}  // namespace hetcov
