// Lemma 1 and Theorems 2 to 4 of Kusari, Roy and Sengupta: what they promise for a model, and what one of
// its networks does. docs/methods.md gives the formulas.
#pragma once

#include <cstdint>
#include <hetcov/model/blockmodel.hpp>
#include <hetcov/spectral/options.hpp>
#include <vector>

namespace hetcov {

/// The theorems hold with probability 1 − ε.
inline constexpr double theory_epsilon = 0.05;

struct TheoryBounds {
  /// The theorems are about a fixed α: `options.alpha`, or else the one that gives the two terms of the
  /// population operator the same norm.
  double alpha = 0;
  std::vector<double> eigenvalues;  ///< The k leading ones of the population operator, descending.
  double gap = 0;                   ///< λ_k − λ_k+1 of it.
  bool lemma1_holds = false;
  bool degree_condition = false;     ///< Theorem 2 (i).
  bool covariate_condition = false;  ///< Theorem 2 (ii).
  bool gap_condition = false;        ///< Theorem 3 (i).
  double deviation_bound = 0;
  double eigenvector_bound = 0;
  std::vector<double> misclustering_bound;  ///< As a share of each type.
};

struct TheoryObserved {
  double deviation = 0;               ///< The spectral norm of the sample less the population operator.
  double eigenvector_distance = 0;    ///< In Frobenius norm, after the best rotation.
  std::vector<double> misclustering;  ///< The share of each type misclustered by Definition 1.
};

/// Cheap. Throws InputError, with the reason, for a model or an operator that the theorems do not cover.
TheoryBounds theory_bounds(const Blockmodel& model, const ClusteringOptions& options);

TheoryObserved observe_theory(const Blockmodel& model, const Sample& sample, const ClusteringOptions& options,
                              std::uint64_t seed);

}  // namespace hetcov
