// The number of communities in each type, chosen by the evidence of the model that `refined` fits.
#pragma once

#include <cstdint>
#include <hetcov/network/network.hpp>
#include <hetcov/spectral/options.hpp>
#include <string>
#include <vector>

namespace hetcov {

/// Where to look for K.
struct KRange {
  int largest = 500;       ///< No type is given more communities than this, unless `fixed` says so.
  std::vector<int> fixed;  ///< Empty, or for each type its K, with 0 where K is to be chosen.
  int smallest = 1;        ///< Nor fewer than this, if it has as many nodes.
};

struct KCandidate {
  std::vector<int> communities;  ///< K for each type.
  double log_evidence = 0;       ///< In nats, less that of the first candidate. More is better.
};

struct KChoice {
  std::vector<int> communities;        ///< The chosen K for each type; 1 where there is no structure.
  std::vector<KCandidate> candidates;  ///< From the fewest communities to the most.
  std::vector<std::string> warnings;
};

/// Fits many small blocks, merges them step by step, and takes the level at which the evidence stops growing
/// quickly. So the choice need not be the candidate with the most.
/// Throws InputError if the network or the range is invalid.
KChoice choose_k(const Network& network, const KRange& range = {}, const ClusteringOptions& options = {},
                 std::uint64_t seed = 1);

/// A choice of K, and those of its candidates that are natural levels. The chosen one is among them.
struct Hierarchy {
  struct Level {
    std::vector<int> communities;
    Labels labels;
  };
  KChoice choice;
  std::vector<Level> levels;  ///< From coarse to fine. Each is a fit of its own, so they nest only roughly.
};

/// As `choose_k`, at the same cost.
Hierarchy find_hierarchy(const Network& network, const KRange& range = {},
                         const ClusteringOptions& options = {}, std::uint64_t seed = 1);

/// The levels' partitions, adjusted so that each is nested in the one before. `labels`, a partition into the
/// chosen K, takes that level's place and stays as it is.
std::vector<Labels> nested_levels(const Network& network, const Hierarchy& hierarchy, const Labels& labels);

}  // namespace hetcov
