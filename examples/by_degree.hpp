// A method of one's own: within each type, rank the nodes by degree and cut them into K equal groups.
#pragma once

#include <algorithm>
#include <hetcov/methods/method.hpp>

inline hetcov::Clustering cluster_by_degree(const hetcov::Problem& problem,
                                            const hetcov::ClusteringOptions&) {
  const hetcov::Network& network = problem.network();
  const auto degree = [&](int node) {
    return network.adjacency.offsets[node + 1] - network.adjacency.offsets[node];
  };

  hetcov::Clustering clustering;
  clustering.labels.resize(network.node_count());
  for (std::vector<int>& nodes : hetcov::nodes_by_type(network)) {
    std::ranges::stable_sort(nodes, {}, degree);
    const int K = problem.communities()[network.types[nodes.front()]];
    for (std::size_t rank = 0; rank < nodes.size(); ++rank) {
      clustering.labels[nodes[rank]] = static_cast<int>(rank * K / nodes.size());
    }
  }
  return clustering;
}
