// The two steps of `fit_blockmodel`, for callers that may need only the clusters.
#pragma once

#include <hetcov/methods/fitted_model.hpp>

namespace hetcov {

/// All but the parameters, their intervals and the draws, at the cost of `refined` and with its clusters.
/// If K was chosen, a large network also starts from that level of the hierarchy, to spare a second search.
FittedModel fit_clusters(const Problem& problem, const ClusteringOptions& options, const Labels& known,
                         std::span<const Hierarchy::Level> levels = {});

/// Adds those, unless it has them already.
void complete_fit(const Network& network, FittedModel& fit);

}  // namespace hetcov
