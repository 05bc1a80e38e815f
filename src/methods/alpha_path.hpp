// Covariate-assisted spectral clustering at every α of a grid: the common body of the spectral methods.
#pragma once

#include <hetcov/methods/method.hpp>
#include <vector>

namespace hetcov {

/// Which of the network's information a spectral method uses.
struct Information {
  bool types = true;       ///< Else: max K eigenvectors, and one k-means over all nodes.
  bool covariates = true;  ///< Else: α = 0.
};

struct AlphaPath {
  Clustering best;                 ///< At the α with the least Φ, among those that fill the most clusters.
  std::vector<Labels> partitions;  ///< One for each α tried, if asked for.
};

AlphaPath cluster_along_alpha(const Problem& problem, const ClusteringOptions& options,
                              Information information, bool keep_partitions = false);

}  // namespace hetcov
