// Partitions drawn from a fit's posterior. Each node's likeliest cluster would make the clusters look better
// separated than they are; a draw is distributed like the truth.
#pragma once

#include <hetcov/methods/fitted_model.hpp>

#include "likelihood/fit/chain.hpp"

namespace hetcov {

inline constexpr int draws_per_chain = 4;

/// Chain by chain.
std::vector<BlockDraw> draws_of(const std::vector<std::unique_ptr<Chain>>& chains);

/// Draws of the fit's own clusters, under their numbers: more of a small network than of a large one.
std::vector<Labels> cluster_draws(const Observations& observations, const FittedModel& fit);

/// For each node, the cluster that most nodes of its block have in `clusters`.
Labels majority_clusters(std::span<const int> types, const BlockDraw& blocks, const Partition& clusters);

}  // namespace hetcov
