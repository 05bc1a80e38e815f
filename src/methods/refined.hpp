// Spectral starts, refined under a blockmodel whose parameters are learned. docs/refined.md has the method.
#pragma once

#include <hetcov/methods/method.hpp>

namespace hetcov {

Clustering cluster_refined(const Problem& problem, const ClusteringOptions& options);

}  // namespace hetcov
