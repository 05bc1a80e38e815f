#include "methods/fitted/edge_chances.hpp"

#include <cmath>
#include <hetcov/core/error.hpp>

#include "core/parallel.hpp"
#include "core/sparse.hpp"
#include "methods/fitted/variant.hpp"
#include "network/snapshots.hpp"

namespace hetcov {

EdgeChances::EdgeChances(const Network& network, const FittedModel& fit)
    : network_(&network),
      summed_arcs_(network.directed ? summed_layers(network.layers, false) : SparseMatrix()),
      arcs_(network.directed ? &summed_arcs_ : &network.adjacency),
      block_of_(fit.draws.size() * network.node_count()),
      rates_(fit.draws.size()) {
  [[maybe_unused]] const Variant checked(fit, network.types);
  if (fit.draws.empty()) throw InputError("the fit has no draws to predict from");
  for (const BlockDraw& draw : fit.draws) blocks_.emplace_back(draw.communities);
  Matrix sent(network.node_count(), network.type_count()), received = sent;
  for (std::size_t node = 0; node < network.node_count(); ++node) {
    for (int draw = 0; draw < draws(); ++draw)
      block_of_[node * draws() + draw] =
          blocks_[draw].first(network.types[node]) + fit.draws[draw].labels[node];
  }
  for_each_entry(*arcs_, [&](auto, int source, int target) {
    ++sent(source, network.types[target]);
    ++received(target, network.types[source]);
  });
  sending_ = shrunk(std::move(sent));
  receiving_ = shrunk(std::move(received));
  const std::vector<std::vector<int>> snapshots = nodes_by_time(network);
  parallel_for(draws(), [&](int draw) { rates_[draw] = rates_in(draw, snapshots); });
}

// If θ is Gamma with the shape a, its mean given the degree d is in proportion to d + a. The variance of the
// degrees within blocks tells a, which is large where they are even.
Matrix EdgeChances::shrunk(Matrix degrees) const {
  const int types = degrees.cols();
  Matrix means(blocks_[0].count(), types), excess(types, types), totals = excess;
  std::vector<double> sizes(means.rows());
  for (int node = 0; node < degrees.rows(); ++node) {
    const int own = block(node, 0);
    ++sizes[own];
    for (int t = 0; t < types; ++t) means(own, t) += (degrees(node, t) - means(own, t)) / sizes[own];
  }
  for (int node = 0; node < degrees.rows(); ++node) {
    for (int s = network_->types[node], t = 0; t < types; ++t) {
      const double mean = means(block(node, 0), t);
      if (mean > 0) excess(s, t) += std::pow(degrees(node, t) - mean, 2) / mean - 1, totals(s, t) += mean;
    }
  }
  for (int node = 0; node < degrees.rows(); ++node) {
    for (int s = network_->types[node], t = 0; t < types; ++t) {
      if (totals(s, t) > 0) degrees(node, t) += totals(s, t) / std::max(excess(s, t), totals(s, t) / 1000);
    }
  }
  return degrees;
}

std::vector<float> EdgeChances::rates_in(int draw, const std::vector<std::vector<int>>& snapshots) const {
  constexpr double prior_edges = 0.15;  // What the overall rate of the two types is worth.
  const Blocks& own = blocks_[draw];
  const int count = own.count(), types = sending_.cols();
  // Σθᵢθⱼ over all pairs, and over those with an edge.
  Matrix all(count, count), linked = all, edges = all;
  for (const std::vector<int>& nodes : snapshots) {
    Matrix sent(count, types), received = sent;
    for (const int node : nodes) {
      const int a = block(node, draw);
      for (int t = 0; t < types; ++t) sent(a, t) += sending_(node, t), received(a, t) += receiving_(node, t);
      all(a, a) -= theta_product(node, node);
    }
    for (int a = 0; a < count; ++a) {
      for (int b = 0; b < count; ++b) all(a, b) += sent(a, own.type_of(b)) * received(b, own.type_of(a));
    }
  }
  std::vector<int> block_of(network_->node_count());
  for (int node = 0; node < block_of.size(); ++node) block_of[node] = block(node, draw);
  for_each_entry(*arcs_, [&](auto, int source, int target) {
    ++edges(block_of[source], block_of[target]);
    linked(block_of[source], block_of[target]) += theta_product(source, target);
  });

  Matrix type_edges(types, types), type_pairs = type_edges;
  for (int a = 0; a < count; ++a) {
    for (int b = 0; b < count; ++b) {
      type_edges(own.type_of(a), own.type_of(b)) += edges(a, b);
      type_pairs(own.type_of(a), own.type_of(b)) += all(a, b);
    }
  }
  std::vector<float> rates(static_cast<std::size_t>(count) * count);
  for (int a = 0; a < count; ++a) {
    for (int b = 0, s = own.type_of(a); b < count; ++b) {
      const int t = own.type_of(b);
      if (type_edges(s, t) == 0) continue;
      const double pairs = std::max(all(a, b), 0.0) + prior_edges * type_pairs(s, t) / type_edges(s, t);
      // Where the share q of the pairs have an edge, an edge stands for −log(1 − q) / q meetings.
      const double q = std::min(linked(a, b) / pairs, 1.0) * edges(a, b) / (edges(a, b) + 1);
      rates[static_cast<std::size_t>(a) * count + b] =
          static_cast<float>((edges(a, b) + prior_edges) / pairs * (q > 0 ? -std::log1p(-q) / q : 1));
    }
  }
  return rates;
}

bool EdgeChances::has_edge(int source, int target) const {
  const auto row = arcs_->indices.begin();
  return std::binary_search(row + arcs_->offsets[source], row + arcs_->offsets[source + 1], target);
}

double EdgeChances::probability(int source, int target) const {
  if (source == target) return 0;
  if (!directed() && source > target) std::swap(source, target);
  const float product = theta_product(source, target);
  Quad sum{};
  for (int first = 0; first < draws(); first += 4) {
    const auto rate_in = [&](int draw) { return draw < draws() ? rate(source, target, draw) : 0.0F; };
    const Quad mean =
        product * Quad{rate_in(first), rate_in(first + 1), rate_in(first + 2), rate_in(first + 3)};
    // The series keeps the digits that 1 − exp(−μ) would lose.
    const Quad series = mean * (1.0F - mean * (0.5F - mean * (1.0F / 6 - mean * (1.0F / 24))));
    sum += largest(&mean, 1) < 0.2F ? series : mean < 0.2F ? series : 1.0F - exp_of_negative(-mean);
  }
  return std::min(double{sum_of_lanes(sum)} / draws(), 1.0);
}

}  // namespace hetcov
