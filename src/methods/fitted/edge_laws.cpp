// Each draw of the clusters gives an estimate, and they are combined by Rubin's rules for imputed data.
#include <cmath>
#include <numbers>

#include "core/each.hpp"
#include "core/sparse.hpp"
#include "likelihood/model/blocks.hpp"
#include "methods/fitted/estimates.hpp"
#include "model/degree_law.hpp"
#include "network/layers.hpp"
#include "network/snapshots.hpp"

namespace hetcov {
namespace {

/// Blocks × blocks: the ordered pairs of distinct nodes within a snapshot.
Matrix ordered_pairs(const std::vector<std::vector<int>>& snapshots, const std::vector<int>& block_of,
                     int blocks) {
  Matrix pairs(blocks, blocks);
  for (const std::vector<int>& nodes : snapshots) {
    std::vector<double> sizes(blocks);
    for (const int node : nodes) ++sizes[block_of[node]];
    for (int a = 0; a < blocks; ++a) {
      for (int b = 0; b < blocks; ++b) pairs(a, b) += sizes[a] * (sizes[b] - (a == b ? 1 : 0));
    }
  }
  return pairs;
}

/// One layer's edges between each two blocks, summed over the draws.
class LayerTally {
 public:
  LayerTally(const SparseMatrix& layer, int blocks, bool directed)
      : layer_(&layer),
        directed_(directed),
        edges_(blocks, blocks),
        pairs_(edges_),
        angles_(edges_),
        squared_angles_(edges_),
        log_weights_(edges_) {}

  void add(const std::vector<int>& block_of, const Matrix& pairs) {
    Matrix edges(pairs.rows(), pairs.cols());
    for_each_entry(*layer_, [&](auto entry, int node, int other) {
      ++edges(block_of[node], block_of[other]);
      if (layer_->values.empty()) return;
      const double log_weight = std::log(layer_->values[entry]);
      log_weights_(block_of[node], block_of[other]) += log_weight;
      squared_log_weights_ += log_weight * log_weight;
    });
    ++draws_;
    for_each_pair([&](int a, int b) {
      // Anscombe's angle, whose variance is 1 / (4 × pairs + 2) whatever the rate.
      const double angle =
          std::asin(std::sqrt((once(a, b) * edges(a, b) + 0.375) / (once(a, b) * pairs(a, b) + 0.75)));
      edges_(a, b) += edges(a, b);
      pairs_(a, b) += pairs(a, b);
      angles_(a, b) += angle;
      squared_angles_(a, b) += angle * angle;
    });
  }

  Matrix rates() const {
    Matrix rates = edges_;
    for_each_pair([&](int a, int b) { rates(a, b) /= std::max(pairs_(a, b), 1.0); });
    return rates;
  }

  /// The end of each 95% interval on that side, −1 or 1, about the model's `rates`. `theta_noise` has, for
  /// each block, the relative variance of its mean θ.
  Matrix bounds(int side, const Matrix& fitted, const std::vector<double>& theta_noise) const {
    const Matrix raw = rates();
    Matrix ends = raw;
    for_each_pair([&](int a, int b) {
      const double angle = angles_(a, b) / draws_;
      const double of_labels =
          std::max(squared_angles_(a, b) / draws_ - angle * angle, 0.0) * (draws_ + 1) / (draws_ - 1);
      const double of_edges = 1 / (4 * once(a, b) * pairs_(a, b) / draws_ + 2);
      const double of_theta = (theta_noise[a] + theta_noise[b]) * (a == b ? 2 : 1) * raw(a, b) / 4;
      const double end = angle + side * 1.96 * std::sqrt(of_edges + of_labels + of_theta);
      const double rate = std::pow(std::sin(std::clamp(end, 0.0, std::numbers::pi / 2)), 2) *
                          (raw(a, b) > 0 ? fitted(a, b) / raw(a, b) : 1);
      ends(a, b) = side < 0 ? std::min(rate, fitted(a, b)) : std::clamp(rate, fitted(a, b), 1.0);
    });
    return ends;
  }

  WeightLaw weights() const {
    double edges = 1e-300, sum = 0, residual = squared_log_weights_;
    for_each_pair([&](int a, int b) { edges += edges_(a, b), sum += log_weights_(a, b); });
    Matrix means(edges_.rows(), edges_.cols(), sum / edges);
    for_each_pair([&](int a, int b) {
      // The two entries of an undirected pair differ by rounding.
      const int row = directed_ ? a : std::min(a, b), col = directed_ ? b : std::max(a, b);
      if (edges_(a, b) > 0) means(a, b) = log_weights_(row, col) / edges_(a, b);
      residual -= means(a, b) * log_weights_(a, b);
    });
    return {means, std::sqrt(std::max(residual / edges, 1e-6))};
  }

 private:
  /// An undirected pair within a block has been counted both ways.
  double once(int a, int b) const { return a == b && !directed_ ? 0.5 : 1; }

  template <class Action>
  void for_each_pair(Action action) const {
    for (int a = 0; a < edges_.rows(); ++a) {
      for (int b = 0; b < edges_.cols(); ++b) action(a, b);
    }
  }

  const SparseMatrix* layer_;
  bool directed_;
  double draws_ = 0, squared_log_weights_ = 0;
  Matrix edges_, pairs_, angles_, squared_angles_, log_weights_;
};

/// Over all layers, inwards and outwards.
std::vector<int> total_degrees(const Network& network) {
  std::vector<int> degrees(network.node_count());
  for_each_edge(network, [&](int, const Edge& edge) { ++degrees[edge.source], ++degrees[edge.target]; });
  return degrees;
}

double share_of_switches(const Network& network, const std::vector<Labels>& draws) {
  const Trajectories trajectories(network);
  double switches = 0, steps = 1e-300;
  for (const Labels& labels : draws) {
    for (int individual = 0; individual < trajectories.count(); ++individual) {
      for (const auto [before, after] : trajectories.of(individual) | std::views::pairwise)
        ++steps, switches += labels[before] != labels[after] ? 1 : 0;
    }
  }
  return switches / steps;
}

}  // namespace

void estimate_edge_laws(const Network& network, const std::vector<Labels>& draws, FittedModel& fit) {
  const Blocks blocks(fit.communities);
  const std::vector<std::vector<int>> snapshots = nodes_by_time(network);
  const std::vector<int> degrees = total_degrees(network);
  std::vector<LayerTally> tallies;
  for (const SparseMatrix& layer : layers_of(network))
    tallies.emplace_back(layer, blocks.count(), network.directed);
  DegreeCounts degree_counts(blocks.count());
  std::vector<double> sizes(blocks.count());
  for (const Labels& labels : draws) {
    const std::vector<int> block_of = blocks.of_nodes(network.types, labels);
    const Matrix pairs = ordered_pairs(snapshots, block_of, blocks.count());
    for (LayerTally& tally : tallies) tally.add(block_of, pairs);
    for (int node = 0; node < block_of.size(); ++node) {
      degree_counts[block_of[node]][degrees[node]] += 1.0 / draws.size();
      sizes[block_of[node]] += 1.0 / draws.size() / snapshots.size();
    }
  }

  Blockmodel& model = fit.parameters;
  for (int type = 0; type < fit.communities.size(); ++type) {
    const auto first = sizes.begin() + blocks.first(type);
    const std::vector<double> shares(first, first + blocks.communities(type));
    const double nodes = std::ranges::fold_left(shares, 0.0, std::plus());
    model.sizes.push_back(apportion(std::max<int>(std::lround(nodes), 1), shares));
  }
  model.P = tallies.front().rates();
  for (const LayerTally& tally : tallies | std::views::drop(1)) model.further_layers.push_back(tally.rates());
  model.M = Matrix(blocks.count(), 0);
  model.directed = network.directed;
  model.snapshots = network.snapshot_count();
  model.switch_probability = share_of_switches(network, draws);
  if (has_weights(network)) model.weights = each(tallies, &LayerTally::weights);
  estimate_degree_laws(degree_counts, model);

  std::vector<double> theta_noise(blocks.count());
  for (const auto [block, law] : std::views::enumerate(model.block_degrees))
    theta_noise[block] =
        std::max(moment(law, 2) / std::pow(moment(law, 1), 2) - 1, 0.0) / std::max(sizes[block], 1.0);
  for (const auto& [tally, rates] : std::views::zip(tallies, model.layers())) {
    fit.rate_low.push_back(tally.bounds(-1, rates, theta_noise));
    fit.rate_high.push_back(tally.bounds(1, rates, theta_noise));
  }
}

}  // namespace hetcov
