// The k leading eigenvectors of G + α·XXᵀ along a grid of α, by each of the solvers.
#pragma once

#include <memory>
#include <string>

#include "linalg/lanczos.hpp"
#include "spectral/operators.hpp"
#include "spectral/points.hpp"

namespace hetcov {

/// The sets of nodes that k-means treats apart.
using NodeGroups = std::vector<std::vector<int>>;

struct Embedding {
  std::vector<double> eigenvalues;
  std::vector<Points> groups;  ///< The eigenvectors' rows for each group of nodes.
};

std::vector<Points> gather_groups(ColumnSpan columns, const NodeGroups& groups);

/// The chance that a solver which searches at every α overlooks, at one of them, an eigenvalue that it
/// missed.
inline constexpr double missed_eigenvalue_risk = 1e-3;

/// Receives the embedding at alphas[index]. Calls may come in any order and from several threads at once.
using EmbeddingVisitor = std::function<void(int index, Embedding)>;

class PathSolver {
 public:
  virtual ~PathSolver() = default;

  /// The leading k + 1 eigenvalues of G and of XXᵀ, or all if there are fewer.
  virtual std::vector<double> graph_eigenvalues() = 0;
  virtual std::vector<double> covariate_eigenvalues() = 0;

  /// `alphas` ascend.
  virtual void trace(std::span<const double> alphas, const NodeGroups& groups,
                     const EmbeddingVisitor& visit) = 0;

  std::vector<std::string> warnings;

 protected:
  void warn_once(const std::string& warning);
  void warn_unless_converged(bool converged);
  /// The leading k + 1 eigenvalues of XXᵀ, by Lanczos.
  std::vector<double> leading_covariate_eigenvalues(const CovariateTerm& covariates, int k);
};

// Each solver refers to its arguments.

/// The plain reference: forms the matrices, and diagonalises them whole for every α.
std::unique_ptr<PathSolver> dense_solver(const SparseMatrix& adjacency, const ClusteringOptions& options,
                                         const CovariateTerm& covariates, int k);

/// One solve by Spectra for every α.
std::unique_ptr<PathSolver> spectra_solver(const LinearOperator& graph, const CovariateTerm& covariates,
                                           int k);

/// One subspace for the whole grid. `spectrum` is leading_eigenpairs(graph, k).
std::unique_ptr<PathSolver> tuned_solver(const LinearOperator& graph, const LeadingEigenpairs& spectrum,
                                         const CovariateTerm& covariates, int k);

}  // namespace hetcov
