// How much less a node's counts say than the model believes.
//
// The model takes a node's words, or its edges, for independent draws. In real data they come in runs: a
// paper has a topic narrower than its community. The design effect is the variance of the nodes' scores
// within communities over the variance that the model predicts, and dividing a log likelihood by it makes it
// as sure as it should be. Without this a hundred words would overrule any number of edges.
#pragma once

#include <vector>

#include "methods/likelihood/observations.hpp"

namespace hetcov {

/// The factors on each part's log likelihood.
struct Tempering {
  Matrix edges;                           ///< Types × types, for the degree-corrected model.
  std::vector<std::vector<double>> bags;  ///< For each type and bag.

  bool operator==(const Tempering&) const = default;
};

/// Takes the model at its word.
Tempering no_tempering(const Observations& observations);

/// Divides each part by its design effect under these labels, where that is clearly above 1.
Tempering measure_tempering(const Observations& observations, std::span<const int> communities,
                            const Labels& labels, EdgeModel model);

}  // namespace hetcov
