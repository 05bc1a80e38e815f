// A Gibbs sampler with the true parameters, started at the true labels.
//
// The true labels are themselves a draw from the posterior, so the chain starts in the right mode. The first
// sweeps are dropped so that it forgets them. Where it cannot, the error comes out too low, and is still a
// floor. Unlike belief propagation, this treats pairs without an edge exactly, and needs no graph that is
// like a tree.
#include "methods/bayes/bayes.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <optional>

#include "core/random.hpp"
#include "likelihood/fit/marginals.hpp"
#include "likelihood/fit/trajectory.hpp"
#include "methods/bayes/hidden_degrees.hpp"
#include "methods/bayes/true_covariates.hpp"
#include "methods/bayes/true_layers.hpp"
#include "methods/bayes/true_spike.hpp"
#include "methods/bayes/true_weights.hpp"
#include "model/block_numbers.hpp"

namespace hetcov {
namespace {

Transitions true_transitions(const std::vector<int>& sizes, double switch_probability) {
  const double nodes = std::accumulate(sizes.begin(), sizes.end(), 0.0);
  Transitions transitions;
  for (const int size : sizes) {
    const double share = size / nodes, redraw = share < 1 ? switch_probability / (1 - share) : 0;
    transitions.shares.push_back(share);
    transitions.redraw.push_back(redraw);
    transitions.keep.push_back(1 - redraw);
  }
  return transitions;
}

class TrueSampler {
 public:
  TrueSampler(const Blockmodel& model, const Sample& sample, std::uint64_t seed)
      : marginals(sample.network.types, model.communities()),
        random(seed, "bayes"),
        types_(sample.network.types),
        communities_(model.communities()),
        first_block_(first_blocks(model)),
        priors_(log_priors(model, sample.network)),
        weights_(model, sample),
        spike_(model, sample.network.covariates.values),
        trajectories_(sample.network),
        labels_(sample.labels),
        own_scores_(model.snapshots, priors_.cols()),
        scores_(1, priors_.cols()) {
    model.block_degrees.empty() ? void(edges_.emplace(model, sample)) : void(hidden_.emplace(model, sample));
    for (int node = 0; node < labels_.size(); ++node)
      spike_.add(node, first_block_[types_[node]] + labels_[node], 1);
    for (const std::vector<int>& sizes : model.sizes)
      transitions_.push_back(true_transitions(sizes, model.switch_probability));
  }

  void sweep() {
    for (int individual = 0; individual < trajectories_.count(); ++individual)
      draw_trajectory(trajectories_.of(individual));
    for (int node = 0; trajectories_.count() == 0 && node < labels_.size(); ++node) {
      look_at({&node, 1});
      score(0, node);
      softmax(scores_.row(0), scores_.quads());
      marginals.add(node, scores_.row(0), scores_.quads());
      move(0, node, draw_community(scores_, communities_[types_[node]], labels_[node], random.uniform()));
    }
  }

  Marginals marginals;
  RandomStream random;

 private:
  // The nodes of one individual share no edge, so the scores of each hold whatever becomes of the others.
  void look_at(std::span<const int> nodes) {
    if (hidden_) hidden_->look_at(nodes);
    for (int step = 0; step < nodes.size(); ++step) {
      const int node = nodes[step], first = first_block_[types_[node]], present = first + labels_[node];
      const std::span own(&own_scores_(step, 0), communities_[types_[node]]);
      spike_.look_at(node, present);
      for (int k = 0; k < own.size(); ++k)
        own[k] = priors_(node, k) + (edges_ ? edges_->score(node, present, first + k) : 0) +
                 spike_.score(first + k);
      weights_.add_scores(node, first, own);
    }
  }

  void score(int step, int node) {
    const int count = communities_[types_[node]];
    for (int k = 0; hidden_ && k < count; ++k) own_scores_(step, k) += hidden_->score(step, k);
    const double base = own_scores_(step, labels_[node]);
    for (int lane = 0; lane < 4 * scores_.quads(); ++lane)
      scores_.set(0, lane,
                  lane < count ? own_scores_(step, lane) - base : -std::numeric_limits<double>::infinity());
  }

  void move(int step, int node, int community) {
    const int first = first_block_[types_[node]];
    if (hidden_) hidden_->move(step, community, random);
    if (community == labels_[node]) return;
    if (edges_) edges_->move(node, first + labels_[node], first + community);
    weights_.move(node, first + community);
    spike_.add(node, first + labels_[node], -1);
    spike_.add(node, first + community, 1);
    labels_[node] = community;
  }

  void draw_trajectory(std::span<const int> nodes) {
    const int type = types_[nodes.front()];
    look_at(nodes);
    if (hidden_) hidden_->draw_rank(own_scores_, transitions_[type], random);
    trajectory_.reset(static_cast<int>(nodes.size()), communities_[type]);
    for (int step = 0; step < nodes.size(); ++step) {
      score(step, nodes[step]);
      trajectory_.set_scores(step, scores_.row(0));
    }
    trajectory_.filter(transitions_[type]);
    trajectory_.draw(random, drawn_);
    trajectory_.smooth();
    for (int step = 0; step < nodes.size(); ++step) {
      marginals.add(nodes[step], trajectory_.probabilities(step), (communities_[type] + 3) / 4);
      move(step, nodes[step], drawn_[step]);
    }
  }

  const std::vector<int>& types_;
  std::vector<int> communities_, first_block_;
  Matrix priors_;
  std::optional<TrueLayers> edges_;      ///< Either this,
  std::optional<HiddenDegrees> hidden_;  ///< or this.
  TrueWeights weights_;
  TrueSpike spike_;
  Trajectories trajectories_;
  std::vector<Transitions> transitions_;  ///< For each type.
  Trajectory trajectory_;
  Labels labels_, drawn_;
  Matrix own_scores_;  ///< Steps × communities, of one individual.
  ScoreTable scores_;
};

}  // namespace

Clustering cluster_bayes(const Blockmodel& model, const Sample& sample, std::uint64_t seed) {
  TrueSampler sampler(model, sample, seed);
  Marginals& marginals = sampler.marginals;
  // A large network averages the sampler's noise over its nodes, and can do with fewer sweeps. With hidden
  // degrees each sweep costs far more.
  const int visits = model.block_degrees.empty() ? 100'000'000 : 1'000'000;
  const int sweeps = std::clamp(visits / sample.network.node_count(), 200, 600), dropped = sweeps / 5;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    if (sweep == dropped) marginals.clear();
    sampler.sweep();
  }
  marginals.break_ties(sampler.random);

  Clustering clustering;
  clustering.labels = marginals.labels();
  clustering.confidence = marginals.confidence(clustering.labels);
  return clustering;
}

double bayes_table_bytes(const Blockmodel& model) {
  double states = 0;
  for (const DegreeLaw& law : model.block_degrees) states += static_cast<double>(law.values.size());
  return 4 * states * states * (1 + (model.directed ? 2.0 : 1.0) * (model.further_layers.size() + 1));
}

}  // namespace hetcov
