// The amounts of tie between groups of nodes, against those that their degrees alone would give.
#pragma once

#include "likelihood/fit/marginals.hpp"
#include "likelihood/model/observations.hpp"

namespace hetcov {

/// Observed over expected ties, between the blocks that have fewer than expected. It is 1 if none have.
double crossing(const Observations& observations, const Partition& partition, Degrees law);

/// Whether no community has clearly fewer ties within than expected.
bool is_assortative(const Observations& observations, const Partition& partition);

/// Joins the groups with the most ties over those expected, until `wanted` are left, whatever their sizes.
Labels joined_by_ties(const SparseMatrix& adjacency, Labels groups, int wanted);

}  // namespace hetcov
