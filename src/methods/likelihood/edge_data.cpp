// Degrees towards each type, and two measures of how far the edges are from coin flips.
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
        degrees[network.types[adjacency.indices[entry]]] += edges.count(entry);
      }
    }
  });
  for (int node = 0; node < network.node_count(); ++node) {
    for (int type = 0; type < types; ++type) {
      edges.totals(network.types[node], type) += edges.degree(node, type);
    }
  }
}

// Σ (A − μ)² / Σ μ over the pairs of nodes, where μ = dᵢdⱼ / total. It is near 1 for a sparse graph, near
// 1 − p for a dense one, and grows with the spread of the weights.
Matrix pearson_dispersion(const Network& network, const EdgeData& edges) {
  const SparseMatrix& adjacency = network.adjacency;
  const int types = edges.totals.cols();
  Matrix squares(types, types), products(types, types), degree_squares(types, types), loops(types, 1);
  for (int node = 0; node < network.node_count(); ++node) {
    const int s = network.types[node];
    for (int t = 0; t < types; ++t) degree_squares(s, t) += std::pow(edges.degree(node, t), 2);
    loops(s, 0) += std::pow(std::pow(edges.degree(node, s), 2), 2);
    for (auto entry = adjacency.offsets[node]; entry < adjacency.offsets[node + 1]; ++entry) {
      const int other = adjacency.indices[entry], t = network.types[other];
      const double count = edges.count(entry);
      squares(s, t) += count * count;
      products(s, t) += count * edges.degree(node, t) * edges.degree(other, s);
    }
  }
  Matrix dispersion(types, types, 1);
  for (int s = 0; s < types; ++s) {
    for (int t = s; t < types; ++t) {
      const double total = edges.totals(s, t);
      if (total == 0) continue;
      const double means = degree_squares(s, t) * degree_squares(t, s) - (s == t ? loops(s, 0) : 0);
      const double residual = squares(s, t) - 2 * products(s, t) / total + means / (total * total);
      // The floor is for graphs that their degrees determine, such as stars.
      dispersion(s, t) = dispersion(t, s) = std::max(residual, 0.02 * squares(s, t)) / total;
    }
  }
  return dispersion;
}

// What n degrees gain in log likelihood when their variance may be ρ times the binomial one:
// n (ρ − 1 − log ρ) / 2, less the cost of learning ρ. The exact likelihood of the degrees sets ρ, which
// Pearson's statistic would overstate for long tails.
double uneven_degree_evidence(const EdgeData& edges, std::span<const int> nodes, int s, int t) {
  const double n = nodes.size(), trials = edges.pairs(s, t) / n, mean = edges.totals(s, t) / n;
  if (mean == 0 || mean >= trials) return 0;
  const auto term = [](double seen, double expected) {
    return seen > 0 ? seen * std::log(seen / expected) : 0;
  };
  double deviance = 0, pearson = 0;
  for (const int node : nodes) {
    const double degree = edges.degree(node, t);
    deviance += 2 * (term(degree, mean) + term(trials - degree, trials - mean));
    pearson += (degree - mean) * (degree - mean) / (mean * (1 - mean / trials));
  }
  // Small means bias the deviance, and not Pearson's statistic: believe only what both say.
  const double ratio = std::clamp(1.0, std::min(deviance, pearson) / n, std::max(deviance, pearson) / n);
  const double rho = std::max(ratio, 1 / (2 * std::acos(-1.0) * std::exp(1.0) * std::max(mean, 1.0)));
  return std::max(n * (rho - 1 - std::log(rho)) / 2 - std::log(n) / 2, 0.0);
}

}  // namespace

EdgeData read_edges(const Network& network, const std::vector<std::vector<int>>& nodes) {
  const int types = static_cast<int>(nodes.size());
  EdgeData edges;
  edges.adjacency = &network.adjacency;
  edges.counts = as_counts(network.adjacency.values);
  edges.totals = edges.pairs = Matrix(types, types);
  count_degrees(network, edges);
  edges.dispersion = pearson_dispersion(network, edges);
  for (int s = 0; s < types; ++s) {
    for (int t = 0; t < types; ++t) {
      edges.pairs(s, t) = nodes[s].size() * (nodes[t].size() - (s == t ? 1.0 : 0.0));
      if (edges.counts.empty()) edges.degree_evidence += uneven_degree_evidence(edges, nodes[s], s, t);
    }
  }
  return edges;
}

}  // namespace hetcov
