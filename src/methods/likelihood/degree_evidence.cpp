// How much better the degrees are explained as the nodes' own than as binomial counts.
//
// Given the degrees, neither edge model without communities prefers any graph to another. So the two differ
// by the probability that they give the degrees, and this puts their evidence on one scale.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "methods/likelihood/draws.hpp"
#include "methods/likelihood/observations.hpp"

namespace hetcov {
namespace {

/// The degrees of the nodes of one type towards another, under the binomial law with their mean.
struct DegreeCounts {
  double nodes = 0, trials = 0, mean = 0;
  std::vector<int> nodes_with;  ///< For each degree.
};

// A law with ρ times the binomial variance gains n(ρ − 1 − log ρ) / 2. The deviance and Pearson's statistic
// both estimate ρ; small means bias the first and long tails the second, so only what both say is believed.
double spread_gain(const DegreeCounts& degrees) {
  const auto& [nodes, trials, mean, nodes_with] = degrees;
  const auto term = [](double seen, double expected) {
    return seen > 0 ? seen * std::log(seen / expected) : 0;
  };
  double deviance = 0, pearson = 0;
  for (int degree = 0; degree < nodes_with.size(); ++degree) {
    deviance += 2 * nodes_with[degree] * (term(degree, mean) + term(trials - degree, trials - mean)) / nodes;
    pearson += nodes_with[degree] * std::pow(degree - mean, 2) / (mean * (1 - mean / trials) * nodes);
  }
  const double equal_degrees = 1 / (2 * std::numbers::pi * std::numbers::e * std::max(mean, 1.0));
  const double rho =
      std::max(std::clamp(1.0, std::min(deviance, pearson), std::max(deviance, pearson)), equal_degrees);
  return nodes * (rho - 1 - std::log(rho)) / 2 - std::log(nodes) / 2;
}

// A histogram, whose bins widen with the degree, follows any shape. Each bin in use costs half a log n.
double histogram_gain(const DegreeCounts& degrees) {
  const auto& [nodes, trials, mean, nodes_with] = degrees;
  double gain = 0;
  for (int first = 0, width = 1; first < nodes_with.size(); first += width) {
    width = 1 + first / 4;
    double in_bin = 0;
    for (int degree = first; degree < std::min<int>(first + width, nodes_with.size()); ++degree) {
      const double log_binomial = log_gamma(trials + 1) - log_gamma(degree + 1) -
                                  log_gamma(trials - degree + 1) + degree * std::log(mean / trials) +
                                  (trials - degree) * std::log1p(-mean / trials);
      gain -= nodes_with[degree] * log_binomial;
      in_bin += nodes_with[degree];
    }
    if (in_bin > 0) gain += in_bin * std::log(in_bin / nodes / width) - std::log(nodes) / 2;
  }
  return gain;
}

// A node with many edges to one type tends to have many to the types before it: −n log(1 − r²) / 2.
double correlation_gain(const EdgeData& edges, std::span<const int> nodes, int type) {
  const double n = nodes.size();
  double x = 0, y = 0, xx = 0, yy = 0, xy = 0;
  for (const int node : nodes) {
    double earlier = 0;
    for (int other = 0; other < type; ++other) earlier += edges.degree(node, other);
    const double one = std::sqrt(earlier), other = std::sqrt(edges.degree(node, type));
    x += one / n, y += other / n, xx += one * one / n, yy += other * other / n, xy += one * other / n;
  }
  const double variances = (xx - x * x) * (yy - y * y);
  if (xx - x * x < 1e-6 || yy - y * y < 1e-6) return 0;
  return -n * std::log1p(-std::min(std::pow(xy - x * y, 2) / variances, 0.99)) / 2 - std::log(n) / 2;
}

}  // namespace

double uneven_degree_evidence(const EdgeData& edges, const std::vector<std::vector<int>>& nodes) {
  double evidence = 0;
  for (int s = 0; s < nodes.size(); ++s) {
    for (int t = 0; t < nodes.size(); ++t) {
      if (edges.totals(s, t) == 0 || edges.totals(s, t) == edges.pairs(s, t)) continue;
      const double n = nodes[s].size();
      DegreeCounts degrees{n, edges.pairs(s, t) / n, edges.totals(s, t) / n, {}};
      for (const int node : nodes[s]) {
        const auto degree = static_cast<std::size_t>(edges.degree(node, t));
        if (degree >= degrees.nodes_with.size()) degrees.nodes_with.resize(degree + 1);
        ++degrees.nodes_with[degree];
      }
      evidence += std::max({spread_gain(degrees), histogram_gain(degrees), 0.0}) +
                  std::max(correlation_gain(edges, nodes[s], t), 0.0);
    }
  }
  return evidence;
}

}  // namespace hetcov
