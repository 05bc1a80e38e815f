// How well two partitions agree. No measure depends on how either numbers its clusters.
#pragma once

#include <hetcov/network/network.hpp>
#include <span>
#include <vector>

namespace hetcov {

struct Agreement {
  int nodes = 0;             ///< The nodes compared. With none, the measures are NaN.
  double misclustering = 0;  ///< The share of nodes wrong under the best one-to-one matching of labels.
  double ari = 0;            ///< Hubert and Arabie's adjusted Rand index.
  double nmi = 0;            ///< Mutual information over the arithmetic mean of the two entropies.
};

/// Nodes with a negative label on either side are left out. Equal partitions have ARI and NMI 1.
Agreement agreement(std::span<const int> truth, std::span<const int> found);

/// The agreement among the nodes of each type.
std::vector<Agreement> agreement_by_type(const Network& network, const Labels& truth, const Labels& found);

}  // namespace hetcov
