// What a user should know of a fit. It reads the result, and changes no label.
#pragma once

#include <optional>

#include "likelihood/search/posterior.hpp"
#include "likelihood/search/reading.hpp"

namespace hetcov {

/// The shares of nodes on which the answer agrees with the best partition of each source alone.
struct Disagreement {
  double with_graph = 0, with_covariates = 0;
};

struct Diagnosis {
  bool lacks_evidence = false;  ///< Given the nodes' degrees, one community explains the data as well.
  bool follows_degree = false;  ///< The clusters are bands of degree, and nothing more.
  std::optional<Disagreement> disagreement;  ///< If the graph and the covariates have different partitions.
};

Diagnosis diagnose(Modes& modes, const Posterior& posterior, const Starts& starts);

}  // namespace hetcov
