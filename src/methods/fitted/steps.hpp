// The two steps of `fit_blockmodel`, for callers that may need only the clusters.
#pragma once

#include <hetcov/methods/fitted_model.hpp>

namespace hetcov {

/// All but the parameters, their intervals and the draws, at the cost of `refined` and with its clusters.
FittedModel fit_clusters(const Problem& problem, const ClusteringOptions& options, const Labels& known);

/// Adds those, unless it has them already.
void complete_fit(const Network& network, FittedModel& fit);

}  // namespace hetcov
