// The number of communities. Many small blocks are fitted once, and merged step by step into a ladder of
// partitions, each with its evidence.
#pragma once

#include <functional>

#include "likelihood/search/reading.hpp"

namespace hetcov {

struct Rung {
  Partition partition;
  double log_evidence = 0;  ///< The log Bayes factor against one community in each type.
  bool is_level = false;  ///< It is the chosen one, or the best of those with half or twice a level's blocks.
};

struct Ladder {
  std::vector<Rung> rungs;  ///< From the fewest communities to the most.
  std::vector<int> chosen;
};

struct LadderRange {
  std::vector<int> lowest, highest;  ///< K for each type.
};

/// `starts_for` gives partitions besides the search's own.
Ladder build_ladder(const Observations& observations, const LadderRange& range,
                    const std::function<Starts(const std::vector<int>&)>& starts_for,
                    const ClusteringOptions& options, std::uint64_t seed);

}  // namespace hetcov
