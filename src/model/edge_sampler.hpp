// Draws the edges of a blockmodel exactly, in time linear in the edges and in nodes × blocks.
#pragma once

#include <hetcov/model/blockmodel.hpp>

namespace hetcov {

/// `propensities` is empty, or descends within each block.
SparseMatrix sample_edges(const Blockmodel& model, const std::vector<double>& propensities,
                          std::uint64_t seed);

}  // namespace hetcov
