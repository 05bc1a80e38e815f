// Shorthand for the tests of `refined`.
#pragma once

#include <algorithm>
#include <hetcov/methods/method.hpp>
#include <hetcov/metrics/agreement.hpp>

namespace hetcov::testing {

inline Clustering refine(const Network& network, const std::vector<int>& communities, std::uint64_t seed = 1,
                         const ClusteringOptions& options = {}) {
  return find_method("refined").cluster(Problem(network, communities, seed), options);
}

/// One type, without covariates.
inline Sample planted(int communities, int size, double degree_within, double degree_between) {
  Blockmodel model{.sizes = {std::vector<int>(communities, size)},
                   .P = Matrix(communities, communities, degree_between / size / (communities - 1)),
                   .M = Matrix(communities, 0)};
  for (int block = 0; block < communities; ++block) model.P(block, block) = degree_within / size;
  return sample_network(model, 1);
}

/// Replaces the covariates. Each column's value comes from its number and the node's.
template <class Value>
void set_columns(Network& network, int count, CovariateColumn::Kind kind, Value value) {
  network.covariates = {{}, Matrix(network.node_count(), count), {}};
  for (int column = 0; column < count; ++column) {
    network.covariates.columns.push_back({kind, kind == CovariateColumn::Kind::dummy ? column / 3 : column});
    for (int node = 0; node < network.node_count(); ++node)
      network.covariates.values(node, column) = value(column, node);
  }
}

inline double share_wrong(const Sample& sample, const Labels& found) {
  double wrong = 0;
  for (const Agreement& type : agreement_by_type(sample.network, sample.labels, found))
    wrong += type.misclustering * type.nodes;
  return wrong / sample.network.node_count();
}

inline bool mentions(const std::vector<std::string>& warnings, std::string_view text) {
  return std::any_of(warnings.begin(), warnings.end(),
                     [&](const std::string& warning) { return warning.find(text) != std::string::npos; });
}

inline std::vector<Edge> edge_list(const Network& network) {
  std::vector<Edge> edges;
  const SparseMatrix& adjacency = network.adjacency;
  for (int node = 0; node < network.node_count(); ++node) {
    for (auto entry = adjacency.offsets[node]; entry < adjacency.offsets[node + 1]; ++entry) {
      if (adjacency.indices[entry] < node)
        edges.push_back({node, adjacency.indices[entry], adjacency.value(entry)});
    }
  }
  return edges;
}

}  // namespace hetcov::testing
