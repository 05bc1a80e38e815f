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
  if (!problem.network().adjacency.values.empty()) {  // A few heavy edges can take over the eigenvectors.
    Network unweighted{problem.network().adjacency, problem.network().types, {}};
    unweighted.adjacency.values = {};
    const Problem plain(unweighted, problem.communities(), problem.seed());
    path.partitions.push_back(cluster_along_alpha(plain, coarse, {.covariates = false}).best.labels);
  }
  return path;
}

}  // namespace hetcov
