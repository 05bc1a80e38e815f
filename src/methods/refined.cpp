#include "methods/refined.hpp"

#include "methods/likelihood/search.hpp"
#include "methods/likelihood/starts.hpp"

namespace hetcov {

Clustering cluster_refined(const Problem& problem, const ClusteringOptions& options) {
  AlphaPath path = spectral_starts(problem, options, Effort::full);
  const Observations observations(problem.network());
  const Fit fit = fit_blockmodel(observations, problem.communities(), std::move(path.partitions),
                                 Effort::full, problem.seed());
  Clustering clustering = std::move(path.best);
  clustering.labels = fit.marginals.labels();
  clustering.confidence = fit.marginals.confidence();
  return clustering;
}

}  // namespace hetcov
