// Partitions for chains to start from, besides the spectral ones.
#pragma once

#include <cstdint>
#include <vector>

#include "likelihood/fit/marginals.hpp"
#include "likelihood/model/observations.hpp"

namespace hetcov {

struct Starts {
  std::vector<Partition> of_graph;       ///< Those that owe nothing to the covariates.
  std::vector<Partition> of_covariates;  ///< Those that owe nothing to the graph.
  std::vector<Partition> of_both;

  std::vector<Partition> all() const;
};

/// Louvain's partition, with and without any weights; and a finer one of his, joined by its ties.
std::vector<Partition> modularity_starts(const Observations& observations,
                                         const std::vector<int>& communities, std::uint64_t seed);

/// Louvain's partition, with as many groups as it finds, up to this number.
Partition modularity_groups(const Observations& observations, int most, std::uint64_t seed);

/// The known classes, spread along the edges. There must be some.
Partition spread_classes(const Observations& observations, std::uint64_t seed);

/// Adds k-means on the covariates that are not text, with each type's own, and the starts from text.
void add_covariate_starts(const Observations& observations, const std::vector<int>& communities,
                          std::uint64_t seed, Starts& starts);

}  // namespace hetcov
