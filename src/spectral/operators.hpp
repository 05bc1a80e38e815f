// The two terms of G + α·XXᵀ, as operators. Neither is ever formed.
#pragma once

#include <hetcov/network/network.hpp>
#include <hetcov/spectral/options.hpp>

#include "linalg/columns.hpp"

namespace hetcov {

Vector degrees(const SparseMatrix& adjacency);

/// The diagonal of (D + τI)^(−1/2), with 0 where D + τ is 0. An empty τ is the mean degree.
Vector degree_scaling(const SparseMatrix& adjacency, std::optional<double> tau);

/// diag(root)·A·diag(root), or its square. It refers to the adjacency.
LinearOperator scaled_adjacency(const SparseMatrix& adjacency, const Vector& root, bool twice = false);

/// G: LL or L, for L = (D + τI)^(−1/2) A (D + τI)^(−1/2). It refers to the adjacency.
LinearOperator graph_term(const SparseMatrix& adjacency, const ClusteringOptions& options);

/// A little above the eigenvalues that G would have from chance alone, given the degrees and weights.
double graph_noise(const SparseMatrix& adjacency, const ClusteringOptions& options);

/// X: continuous columns centred and scaled unless `scaling` is raw, missing values 0, and the features after
/// the columns. Columns that are all zero are left out, since they add nothing to XXᵀ.
SparseMatrix covariate_matrix(const Network& network, CovariateScaling scaling = CovariateScaling::automatic);

class CovariateTerm {
 public:
  explicit CovariateTerm(SparseMatrix X);

  const SparseMatrix& matrix() const { return X_; }
  int width() const { return X_.cols; }
  Columns columns() const;
  LinearOperator outer() const;  ///< XXᵀ. It refers to this object.
  LinearOperator inner() const;  ///< XᵀX, which has the same nonzero eigenvalues. It refers to this object.

 private:
  SparseMatrix X_;
  SparseMatrix transposed_;
};

/// a + weight·b. It refers to both.
LinearOperator weighted_sum(const LinearOperator& a, double weight, const LinearOperator& b);

}  // namespace hetcov
