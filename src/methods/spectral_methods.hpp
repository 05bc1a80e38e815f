// The methods that end in k-means.
#pragma once

#include <hetcov/methods/method.hpp>

namespace hetcov {

Clustering cluster_het_cov(const Problem& problem, const ClusteringOptions& options);
Clustering cluster_het(const Problem& problem, const ClusteringOptions& options);
Clustering cluster_hom_cov(const Problem& problem, const ClusteringOptions& options);
Clustering cluster_hom(const Problem& problem, const ClusteringOptions& options);
Clustering cluster_cov(const Problem& problem, const ClusteringOptions& options);
Clustering cluster_nac(const Problem& problem, const ClusteringOptions& options);

}  // namespace hetcov
