// A Gibbs sampler for the blockmodel with covariates: labels, parameters and priors are drawn in turn.
//
// A round is one sweep over all nodes and three over those that it found in doubt. It takes time linear in
// the nodes, edges and covariates, times K at worst. Over time, a round is four sweeps over all
// individuals, each of which draws its whole trajectory.
#pragma once

#include <climits>
#include <memory>
#include <vector>

#include "likelihood/fit/anchors.hpp"
#include "likelihood/fit/trajectory.hpp"
#include "likelihood/model/term.hpp"

namespace hetcov {

/// Communities × communities, from the score of each node of a in a, less that in b.
struct Separation {
  Matrix divergence;  ///< The mean of that difference.
  Matrix entropy;     ///< The sum of −log p(a | a or b): how unsure the nodes are between the two.
};

class Chain {
 public:
  /// The observations must outlive the chain.
  Chain(const Observations& observations, Partition start, const Model& model, const Trust& trust,
        RandomStream random);

  /// Rounds that leave the priors as they are. Before the first `run` they are loose, so that a faint pattern
  /// can grow before it is pooled away. It ends early once the labels are at rest.
  void warm_up(int rounds);
  void run(int rounds);

  const Partition& partition() const { return partition_; }
  /// Whether the last sweep over all nodes was sure of nearly all, and moved nearly none. More sweeps would
  /// then only repeat it.
  bool is_at_rest() const { return restless_ <= observations_->node_count() / 200; }
  /// Over the last run.
  const Marginals& marginals() const { return marginals_; }
  /// An estimate, from the last run, of log p(data) within the mode that the chain is in.
  double log_evidence() const { return log_evidence_; }

  /// Over time, from the last run: as `Clustering::change_probability`.
  const std::vector<double>& changes() const { return changes_; }

  /// For each type.
  std::vector<Separation> separations();

  /// The node's probabilities given all other labels, whatever class it is known to have.
  const ScoreTable& free_chances(int type, int position);
  /// Gives the communities to the classes again, by where the known nodes would go if they were free. Where
  /// they are now may only show which communities they were kept out of.
  void anchor_afresh();
  /// Sweeps over the nodes from `first` on, and holds the others still. Only their marginals have a meaning.
  void run_from(int first, int sweeps);

 private:
  void add_terms(int type, const Model& model, const Trust& trust);
  double sweep_all();
  void sweep_doubtful();
  double sweep_trajectories();
  void move(const Visit& visit, int community);
  Visit visit_of(int type, int position) const;
  void score_freely(const Visit& visit);
  void score(const Visit& visit);
  int draw_label(const Visit& visit);

  const Observations* observations_;
  Partition partition_;
  Anchors anchors_;
  RandomStream random_;
  std::vector<std::unique_ptr<Term>> terms_;
  std::vector<std::vector<Term*>> terms_of_type_;
  std::vector<ScoreTable> blank_scores_;    ///< For each type: 0 for its communities, −∞ in the padding.
  std::vector<std::vector<int>> doubtful_;  ///< For each type: positions among its nodes.
  ScoreTable chances_;                      ///< Of the node last scored.
  Marginals marginals_;
  int restless_ = INT_MAX;  ///< The nodes that the last sweep over all found in doubt, or moved.
  double log_evidence_ = 0;
  double entropy_ = 0;  ///< Of the conditional probabilities that the marginals hold.

  std::vector<Persistence> persistence_;  ///< For each type, over time. It takes the place of the shares.
  Trajectory trajectory_;
  std::vector<double> changes_;
  double trajectory_entropy_ = 0;  ///< Like `entropy_`, but of whole trajectories.
};

}  // namespace hetcov
