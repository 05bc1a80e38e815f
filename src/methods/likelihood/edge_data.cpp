// Degrees towards each type, and how far the edges stray from what the degrees predict.
#include <algorithm>
#include <cmath>

#include "core/parallel.hpp"
#include "methods/likelihood/observations.hpp"

namespace hetcov {
namespace {

void count_degrees(const Network& network, EdgeData& edges) {
  const SparseMatrix& adjacency = network.adjacency;
  const std::size_t types = edges.totals.cols();
  edges.degrees.assign(network.node_count() * types, 0);
  for_each_chunk(network.node_count(), [&](int, int begin, int end) {
    for (int node = begin; node < end; ++node) {
      float* degrees = &edges.degrees[node * types];
      for (auto entry = adjacency.offsets[node]; entry < adjacency.offsets[node + 1]; ++entry) {
        ++degrees[network.types[adjacency.indices[entry]]];
      }
    }
  });
  for (int node = 0; node < network.node_count(); ++node) {
    for (int type = 0; type < types; ++type) {
      edges.totals(network.types[node], type) += edges.degree(node, type);
    }
  }
}

// Σ (A − μ)² / Σ μ over the pairs of nodes, where μ = dᵢdⱼ / total. It is near 1 for a sparse graph, and near
// 1 − p for a dense one.
Matrix pearson_dispersion(const Network& network, const EdgeData& edges) {
  const SparseMatrix& adjacency = network.adjacency;
  const int types = edges.totals.cols();
  Matrix products(types, types), degree_squares(types, types), loops(types, 1);
  for (int node = 0; node < network.node_count(); ++node) {
    const int s = network.types[node];
    for (int t = 0; t < types; ++t) degree_squares(s, t) += std::pow(edges.degree(node, t), 2);
    loops(s, 0) += std::pow(std::pow(edges.degree(node, s), 2), 2);
    for (auto entry = adjacency.offsets[node]; entry < adjacency.offsets[node + 1]; ++entry) {
      const int other = adjacency.indices[entry], t = network.types[other];
      products(s, t) += 1.0 * edges.degree(node, t) * edges.degree(other, s);
    }
  }
  Matrix dispersion(types, types, 1);
  for (int s = 0; s < types; ++s) {
    for (int t = s; t < types; ++t) {
      const double total = edges.totals(s, t);
      if (total == 0) continue;
      const double means = degree_squares(s, t) * degree_squares(t, s) - (s == t ? loops(s, 0) : 0);
      const double residual = total - 2 * products(s, t) / total + means / (total * total);
      // The floor is for graphs that their degrees determine, such as stars.
      dispersion(s, t) = dispersion(t, s) = std::max(residual / total, 0.02);
    }
  }
  return dispersion;
}

}  // namespace

EdgeData read_edges(const Network& network, const std::vector<std::vector<int>>& nodes) {
  const int types = static_cast<int>(nodes.size());
  EdgeData edges;
  edges.adjacency = &network.adjacency;
  edges.totals = edges.pairs = Matrix(types, types);
  count_degrees(network, edges);
  edges.dispersion = pearson_dispersion(network, edges);
  for (int s = 0; s < types; ++s) {
    for (int t = 0; t < types; ++t) {
      edges.pairs(s, t) = nodes[s].size() * (nodes[t].size() - (s == t ? 1.0 : 0.0));
    }
  }
  edges.degree_evidence = uneven_degree_evidence(edges, nodes);
  if (!network.adjacency.values.empty()) read_weights(network, edges);
  return edges;
}

}  // namespace hetcov
