// A Gibbs sampler for the blockmodel with covariates: labels, parameters and priors are drawn in turn.
//
// A round is one sweep over all nodes and three over those that it found in doubt. It takes time linear in
// the nodes, edges and covariates.
#pragma once

#include <memory>
#include <vector>

#include "methods/likelihood/design_effect.hpp"
#include "methods/likelihood/marginals.hpp"
#include "methods/likelihood/term.hpp"

namespace hetcov {

/// The choices of model that are fixed within a chain, and made by comparing chains.
struct Variant {
  EdgeModel edges = EdgeModel::bernoulli;
  bool mismatch = false;  ///< Some nodes may show another community's covariates.
};

class Chain {
 public:
  /// The observations must outlive the chain.
  Chain(const Observations& observations, std::vector<int> communities, Labels start, Variant variant,
        const Tempering& tempering, RandomStream random);

  /// One round that leaves the priors as they are, with every log probability multiplied by `coldness`.
  /// Before the first `run` no means are tied, so a faint pattern can grow instead of being tied away.
  /// Returns the labels' entropy, as a share of the most that it can be.
  double wander(double coldness);
  void run(int rounds);

  const Labels& labels() const { return labels_; }
  Variant variant() const { return variant_; }
  /// Over the last run.
  const Marginals& marginals() const { return marginals_; }
  /// An estimate, from the last run, of log p(data) within the mode that the chain is in. It errs low. Chains
  /// with the same observations and tempering are comparable, whatever their K and variant.
  double log_evidence() const { return log_evidence_; }

 private:
  void add_terms(int type, const Tempering& tempering);
  double sweep_all(float coldness);
  void sweep_doubtful(float coldness);
  void weigh(const Visit& visit, float coldness);
  int draw_label(const Visit& visit);

  const Observations* observations_;
  std::vector<int> communities_;
  Labels labels_;
  Variant variant_;
  RandomStream random_;
  std::vector<std::unique_ptr<Term>> terms_;
  std::vector<std::vector<Term*>> terms_of_type_;
  std::vector<ScoreTable> blank_scores_;    ///< For each type: 0 for its communities, −∞ in the padding.
  std::vector<std::vector<int>> doubtful_;  ///< For each type: positions among its nodes.
  ScoreTable chances_;                      ///< Of the node last weighed.
  Marginals marginals_;
  double log_evidence_ = 0;
};

}  // namespace hetcov
