#include "methods/likelihood/starts.hpp"

#include <algorithm>

namespace hetcov {

AlphaPath spectral_starts(const Problem& problem, const ClusteringOptions& options, Effort effort) {
  ClusteringOptions coarse = options;
  // Neighbouring α give like starts. Each costs much with wide features, which have starts of their own.
  const bool is_wide = problem.network().covariates.features.entries() > 0;
  coarse.alpha_points = std::min(options.alpha_points, effort == Effort::survey ? 3 : is_wide ? 4 : 7);
  AlphaPath path = cluster_along_alpha(problem, coarse, {}, true);
  path.partitions.insert(path.partitions.begin(),
                         cluster_along_alpha(problem, coarse, {.covariates = false}).best.labels);
  return path;
}

}  // namespace hetcov
