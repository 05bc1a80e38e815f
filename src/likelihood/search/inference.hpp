// Fits the blockmodel with K given: finds the best modes, chooses how to read the network, and samples.
#pragma once

#include "likelihood/search/diagnosis.hpp"
#include "likelihood/search/posterior.hpp"

namespace hetcov {

struct Inference {
  Posterior posterior;
  Model model;
  Trust trust;
  Diagnosis diagnosis;
  double log_evidence = 0;  ///< Against one community in each type.
};

/// Adds its own starts to those given, of which there need be none. The observations must outlive the fit.
Inference infer_blocks(const Observations& observations, const std::vector<int>& communities, Starts starts,
                       const ClusteringOptions& options, std::uint64_t seed);

}  // namespace hetcov
