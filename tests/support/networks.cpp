#include "support/networks.hpp"

#include "core/random.hpp"

namespace hetcov::testing {

Network graph_of(int nodes, const std::vector<Edge>& edges) {
  return {adjacency_from_edges(nodes, edges), std::vector<int>(nodes), {}};
}

Network cycle(int nodes) {
  std::vector<Edge> edges(nodes);
  for (int node = 0; node < nodes; ++node) edges[node] = {node, (node + 1) % nodes};
  return graph_of(nodes, edges);
}

Network complete_graph(int nodes) {
  std::vector<Edge> edges;
  for (int i = 0; i < nodes; ++i) {
    for (int j = 0; j < i; ++j) edges.push_back({i, j});
  }
  return graph_of(nodes, edges);
}

Network copies_of(const Network& network, int copies) {
  const int n = network.node_count();
  const SparseMatrix& adjacency = network.adjacency;
  std::vector<Edge> edges;
  for (int node = 0; node < n * copies; ++node) {
    for (auto entry = adjacency.offsets[node % n]; entry < adjacency.offsets[node % n + 1]; ++entry) {
      const int other = node / n * n + adjacency.indices[entry];
      if (other < node) edges.push_back({node, other, adjacency.value(entry)});
    }
  }
  Network result = graph_of(n * copies, edges);
  result.covariates = {network.covariates.columns, Matrix(n * copies, network.covariates.values.cols()), {}};
  Matrix& values = result.covariates.values;
  for (int node = 0; node < n * copies; ++node) {
    result.types[node] = network.types[node % n];
    for (int col = 0; col < values.cols(); ++col)
      values(node, col) = network.covariates.values(node % n, col);
  }
  return result;
}

void add_covariate(Network& network, const std::vector<double>& values) {
  const Matrix& old = network.covariates.values;
  Matrix wider(network.node_count(), old.cols() + 1);
  for (int node = 0; node < wider.rows(); ++node) {
    for (int col = 0; col < wider.cols(); ++col)
      wider(node, col) = col < old.cols() ? old(node, col) : values[node];
  }
  network.covariates.columns.push_back({CovariateColumn::Kind::unscaled, old.cols()});
  network.covariates.values = wider;
}

Network awkward_network(std::uint64_t seed, int most_nodes, int covariates) {
  RandomStream random(seed, "awkward network");
  const int copies = random.below(3) == 0 ? 2 + random.below(3) : 1;
  const int n = 2 + random.below(most_nodes / copies - 1);
  const int linked = random.below(3) == 0 ? random.below(n) : n;
  const double density = random.below(2) == 0 ? random.uniform() : 2.0 / n;
  const bool weighted = random.below(4) == 0, bipartite = random.below(4) == 0;
  std::vector<Edge> edges;
  for (int i = 0; i < linked; ++i) {
    for (int j = 0; j < i; ++j) {
      if (bipartite && i % 2 == j % 2) continue;
      if (random.uniform() < density) edges.push_back({i, j, weighted ? 0.1 + random.exponential() : 1});
    }
  }
  Network network = graph_of(n, edges);
  const bool copies_share_covariates = random.below(2) == 0;
  if (!copies_share_covariates) network = copies_of(network, copies);
  std::vector<double> column(network.node_count(), 1);
  for (int col = 0; col < covariates; ++col) {
    const int kind = random.below(6);
    for (double& value : column) {
      if (kind == 0) value = 0;
      if (kind == 1) value = random.normal();
      if (kind > 2) value = random.below(kind) == 0 ? 1 : 0;
    }
    add_covariate(network, column);
  }
  return copies_share_covariates ? copies_of(network, copies) : network;
}

}  // namespace hetcov::testing
