// Finds the posterior's best modes, and samples them.
#pragma once

#include <cstdint>
#include <vector>

#include "methods/likelihood/design_effect.hpp"
#include "methods/likelihood/marginals.hpp"

namespace hetcov {

struct Fit {
  Marginals marginals;
  /// The log Bayes factor against one community in each type. It errs low.
  double log_evidence = 0;
};

/// A survey does a third of the work: enough for the evidence, if not for the last node.
enum class Effort { survey, full };

/// Needs at least one start; the first should owe the least to the covariates. The observations must outlive
/// the fit.
Fit fit_blockmodel(const Observations& observations, const std::vector<int>& communities,
                   std::vector<Labels> starts, Effort effort, std::uint64_t seed);

}  // namespace hetcov
