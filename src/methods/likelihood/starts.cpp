#include "methods/likelihood/starts.hpp"

#include <algorithm>

namespace hetcov {

AlphaPath spectral_starts(const Problem& problem, const ClusteringOptions& options, Effort effort) {
  ClusteringOptions coarse = options;
  coarse.alpha_points = std::min<int>(options.alpha_points, effort == Effort::survey ? 3 : 7);
  AlphaPath path = cluster_along_alpha(problem, coarse, {}, true);
  path.partitions.insert(path.partitions.begin(),
                         cluster_along_alpha(problem, coarse, {.covariates = false}).best.labels);
  return path;
}

}  // namespace hetcov
