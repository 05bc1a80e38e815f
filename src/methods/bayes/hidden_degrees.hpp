// The edges' log likelihood where each block has its own law of θ. A node's θ would give its block away, so
// it is as unknown as the block. The two make up the node's state, which is drawn as a whole.
#pragma once

#include <hetcov/model/blockmodel.hpp>
#include <optional>
#include <span>

#include "likelihood/model/persistence.hpp"
#include "likelihood/model/scores.hpp"
#include "methods/bayes/layer_sides.hpp"
#include "model/degree_law.hpp"

namespace hetcov {

class HiddenDegrees {
 public:
  /// Starts at the sample's labels and propensities. The sample must outlive this.
  HiddenDegrees(const Blockmodel& model, const Sample& sample);

  /// Call before the rest, which speak of these nodes of one individual, step by step.
  void look_at(std::span<const int> nodes);
  /// Over time, draws the rank that gives the individual's θ in every block, with its communities summed out.
  /// `others` is steps × communities: the log likelihood of all else.
  void draw_rank(const Matrix& others, const Transitions& transitions, RandomStream& random);
  /// Up to a constant. Without a rank, θ is summed out.
  double score(int step, int community) const;
  /// Without a rank, θ is drawn.
  void move(int step, int community, RandomStream& random);

 private:
  /// What concerns the states of one type, as the columns of each table.
  struct TypeTables {
    int first_block, first_state, states;
    ScoreTable absent;    ///< For each state of another node, log p(no edge), summed over the sides.
    ScoreTable log_odds;  ///< For each side, and each state of a neighbour there.
    Matrix crowds;        ///< For each snapshot, the sum of `absent` over its nodes.
    std::vector<double> rank_ends;
  };

  void tabulate(const Blockmodel& model, TypeTables& type) const;
  void add_to_crowds(int node, double sign);
  void weigh_states(int node, std::span<double> logs);
  const TypeTables& own_type() const { return tables_[types_[nodes_.front()]]; }
  /// Of the steps of that community's law.
  std::span<const double> likelihoods(int step, int community) const;

  const std::vector<int>& types_;
  int snapshot_nodes_;
  std::vector<LayerSide> sides_;
  std::vector<DegreeSteps> laws_;
  std::vector<int> first_state_;  ///< For each block, and then the number of states.
  std::vector<TypeTables> tables_;
  std::vector<int> states_;  ///< For each node.

  std::span<const int> nodes_;
  std::optional<double> rank_;
  std::vector<double> likelihoods_;  ///< Steps × states; each block's are divided by their sum,
  std::vector<double> log_sums_;     ///< whose logarithm is here, in steps × blocks.
  std::vector<int> counts_, touched_;
  std::vector<double> work_;
};

}  // namespace hetcov
