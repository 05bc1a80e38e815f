// What each of a fit's draws says of any pair of nodes: they meet a Poisson number of times with the mean
// θᵢθⱼω, and have an edge if they meet at all. Layers are taken together, and weights are left aside.
#pragma once

#include <hetcov/methods/fitted_model.hpp>

#include "likelihood/model/blocks.hpp"

namespace hetcov {

class EdgeChances {
 public:
  /// The network must outlive this. Throws InputError if the fit is not its own, or has no draws.
  EdgeChances(const Network& network, const FittedModel& fit);
  EdgeChances(const EdgeChances&) = delete;

  int draws() const { return static_cast<int>(blocks_.size()); }
  bool directed() const { return network_->directed; }
  const Blocks& blocks(int draw) const { return blocks_[draw]; }
  int block(int node, int draw) const { return block_of_[static_cast<std::size_t>(node) * draws() + draw]; }
  bool has_edge(int source, int target) const;

  /// θ towards the nodes of a type.
  float sending(int node, int type) const { return static_cast<float>(sending_(node, type)); }
  float receiving(int node, int type) const { return static_cast<float>(receiving_(node, type)); }

  float meetings(int source, int target, int draw) const {
    return theta_product(source, target) * rate(source, target, draw);
  }
  /// The mean over the draws.
  double probability(int source, int target) const;

 private:
  float theta_product(int source, int target) const {
    return sending(source, network_->types[target]) * receiving(target, network_->types[source]);
  }
  float rate(int source, int target, int draw) const {
    return rates_[draw][static_cast<std::size_t>(block(source, draw)) * blocks_[draw].count() +
                        block(target, draw)];
  }
  Matrix shrunk(Matrix degrees) const;
  std::vector<float> rates_in(int draw, const std::vector<std::vector<int>>& snapshots) const;

  const Network* network_;
  SparseMatrix summed_arcs_;
  const SparseMatrix* arcs_;
  std::vector<Blocks> blocks_;
  std::vector<int> block_of_;  ///< Nodes × draws.
  Matrix sending_, receiving_;
  std::vector<std::vector<float>> rates_;  ///< For each draw: blocks × blocks.
};

}  // namespace hetcov
