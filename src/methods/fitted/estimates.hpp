// A fit's parameters, in the form that the sampler takes, averaged over the posterior of the labels.
#pragma once

#include <hetcov/methods/fitted_model.hpp>

namespace hetcov {

/// From draws of the clusters: the sizes, the rates with their intervals, the degrees, weights and switching.
void estimate_edge_laws(const Network& network, const std::vector<Labels>& draws, FittedModel& fit);

/// For each block, how many nodes have each degree.
using DegreeCounts = std::vector<std::map<int, double>>;

/// If the degrees vary more than the model's rates explain, gives each block a law of θ, and adjusts the
/// rates so that the edges between any two blocks are still as many.
void estimate_degree_laws(const DegreeCounts& counts, Blockmodel& model);

/// The variables and the words, of a model that has its sizes.
void estimate_covariate_laws(const Network& network, const SparseMatrix& membership, bool has_mismatch,
                             Blockmodel& model);

}  // namespace hetcov
