// Draws the edges of a blockmodel exactly, in time linear in the edges and in nodes × blocks.
#pragma once

#include <hetcov/model/blockmodel.hpp>

#include "core/random.hpp"

namespace hetcov {

/// `propensities` is empty, or descends within each block.
SparseMatrix sample_edges(const Blockmodel& model, const std::vector<double>& propensities,
                          std::uint64_t seed);

/// Gives each edge of one layer its weight. `blocks` has each node's.
void draw_weights(const WeightLaw& law, const std::vector<int>& blocks, bool directed, RandomStream random,
                  SparseMatrix& edges);

}  // namespace hetcov
