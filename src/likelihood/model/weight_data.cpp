// Weights as the likelihood reads them: logarithms, so that their unit is nothing and a few huge ones are not
// everything, less a term for each end, so that a node whose weights are all large is no community.
#include <algorithm>
#include <cmath>

#include "core/sparse.hpp"
#include "likelihood/model/observations.hpp"

namespace hetcov {
namespace {

// Backfitting by half steps, which converges on a bipartite graph too. An end's term is shrunk as if the node
// had up to four more edges of average weight, lest it take the information of a few edges away; the more of
// the variance the ends explain, the less.
void subtract_ends(const Network& network, const EdgeData& edges, std::vector<double>& values) {
  const std::vector<int>& types = network.types;
  Matrix ends(network.node_count(), edges.totals.cols());
  const auto fitted = [&](int node, int other) {
    return ends(node, types[other]) + ends(other, types[node]);
  };
  for (int step = 0; step < 20; ++step) {
    Matrix residuals(ends.rows(), ends.cols());
    double total = 0, unexplained = 0;
    for_each_entry(network.adjacency, [&](auto entry, int node, int other) {
      const double residual = values[entry] - fitted(node, other);
      residuals(node, types[other]) += residual;
      unexplained += residual * residual;
      total += values[entry] * values[entry];
    });
    if (unexplained == 0) break;
    const double extra_edges = 4 * unexplained / total;
    for (int node = 0; node < ends.rows(); ++node) {
      for (int type = 0; type < ends.cols(); ++type) {
        ends(node, type) += (residuals(node, type) - extra_edges * ends(node, type)) /
                            (edges.degree(node, type) + extra_edges) / 2;
      }
    }
  }
  for_each_entry(network.adjacency,
                 [&](auto entry, int node, int other) { values[entry] -= fitted(node, other); });
}

}  // namespace

void read_weights(const Network& network, EdgeData& edges) {
  const int type_count = edges.totals.cols();
  const auto mean_of = [&](const auto& value) {
    Matrix means(type_count, type_count);
    for_each_entry(network.adjacency, [&](auto entry, int node, int other) {
      const int s = network.types[node], t = network.types[other];
      means(s, t) += value(entry) / edges.totals(s, t);
    });
    // By the upper triangle, so that both entries of an edge get the same bits.
    return [means, &network](int node, int other) {
      const auto [s, t] = std::minmax(network.types[node], network.types[other]);
      return means(s, t);
    };
  };
  std::vector<double> values = network.adjacency.values;
  // The outermost hundredths are drawn in, or one huge weight would spoil the terms of both its ends.
  std::vector<double> sorted = values;
  const auto tail = std::ssize(sorted) / 100;
  std::ranges::nth_element(sorted, sorted.begin() + tail);
  const double low = sorted[tail];
  std::ranges::nth_element(sorted, sorted.end() - 1 - tail);
  for (double& value : values) value = std::log(std::clamp(value, low, *(sorted.end() - 1 - tail)));
  const auto mean = mean_of([&](auto entry) { return values[entry]; });
  for_each_entry(network.adjacency,
                 [&](auto entry, int node, int other) { values[entry] -= mean(node, other); });
  subtract_ends(network, edges, values);

  const auto variance = mean_of([&](auto entry) { return values[entry] * values[entry]; });
  edges.weights.assign(values.size(), 0);
  edges.weight_squares = Matrix(type_count, type_count);
  for_each_entry(network.adjacency, [&](auto entry, int node, int other) {
    if (variance(node, other) < 1e-16) return;  // The weights are equal, but for rounding.
    const double standard =
        std::clamp(values[entry] / std::sqrt(variance(node, other)), -farthest_normal, farthest_normal);
    const int s = network.types[node], t = network.types[other];
    edges.weights[entry] = static_cast<float>(standard);
    edges.weight_squares(s, t) += standard * standard / (s == t ? 2 : 1);
  });
}

}  // namespace hetcov
