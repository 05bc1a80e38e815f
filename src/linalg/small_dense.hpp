// Dense problems of a few dozen rows, of which a replicate solves hundreds. Eigen's solvers are bound to the
// instruction set of the build, and would take most of a replicate's time.
#pragma once

#include <hetcov/core/matrix.hpp>
#include <span>
#include <vector>

namespace hetcov {

struct SmallEigenpairs {
  std::vector<double> values;  ///< Descending.
  Matrix vectors;              ///< One a row.
};

Matrix multiply(const Matrix& a, const Matrix& b);
Matrix transpose(const Matrix& matrix);

/// All eigenpairs of a symmetric matrix.
SmallEigenpairs diagonalise(const Matrix& symmetric);

/// For each α, the leading `count` eigenpairs of diag(d) + α·ZᵀZ, where d descends and Z has few rows.
/// They follow each other in the result, `count` for each α.
/// Fastest when neighbouring α are close, since each starts from the one before.
SmallEigenpairs low_rank_updates(const std::vector<double>& d, const Matrix& Z,
                                 std::span<const double> alphas, int count);

}  // namespace hetcov
