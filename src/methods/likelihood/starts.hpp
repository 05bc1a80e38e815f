// Partitions for the chains to start from.
#pragma once

#include "methods/alpha_path.hpp"
#include "methods/likelihood/search.hpp"

namespace hetcov {

/// Spectral clustering on a coarse α grid, with the graph-only partition first in `partitions`.
AlphaPath spectral_starts(const Problem& problem, const ClusteringOptions& options, Effort effort);

}  // namespace hetcov
