// The last stage of the search: long chains from the best modes, pooled into each node's probabilities.
#pragma once

#include "likelihood/search/modes.hpp"

namespace hetcov {

struct Posterior {
  Marginals marginals;
  double log_evidence = 0;  ///< Of the best chain.
  /// The share of nodes that two chains of like evidence are sure of, and place differently.
  double conflict = 0;
  std::vector<double> changes = {};  ///< As `Clustering::change_probability`.
};

/// A chain counts for e times less with each `tolerance` nats that it lies behind the best; a tolerance below
/// the noise of the evidence is raised to that.
Posterior sample_posterior(Modes& modes, double tolerance);

/// That of the best mode, as the long chains measure it: without the luck of having been the best.
inline double log_bayes_factor(const Modes& modes, const Posterior& posterior) {
  return modes.best().bayes_factor + posterior.log_evidence - modes.best().log_evidence;
}

}  // namespace hetcov
