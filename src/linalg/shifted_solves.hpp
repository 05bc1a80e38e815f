// Conjugate gradients on (σ − A)·t = r, within the complement of some nearly converged eigenvectors.
//
// With r the residual of a Ritz pair, t is its Jacobi-Davidson correction. With a random r, the solve tests
// whether an eigenvalue above σ was missed, which no residual can show: the component of r along such an
// eigenvector can only grow, so the solve cannot converge without meeting a direction d with dᵀAd > σ·dᵀd.
#pragma once

#include "linalg/columns.hpp"

namespace hetcov {

struct ShiftedSolve {
  enum class Outcome { open, solved, eigenvalue_above };

  ColumnSpan deflated;
  double shift;
  Vector residual;  ///< The right-hand side at first.
  double tolerance;
  Outcome outcome = Outcome::open;
  Vector solution{0};  ///< Or the direction d.
};

/// A solve that overlooks a missed eigenvalue with a chance of about `risk`.
ShiftedSolve search_above(ColumnSpan deflated, double shift, double risk, RandomStream& random);

/// Multiplies block[j] by the matrix of solve number which[j].
using SolveProducts = std::function<Columns(ColumnSpan block, std::span<const std::size_t> which)>;

/// Advances all solves together, one block product a step. Returns the steps taken.
int solve_shifted(const SolveProducts& multiply, std::span<ShiftedSolve> solves, int max_steps);
int solve_shifted(const LinearOperator& op, std::span<ShiftedSolve> solves, int max_steps);

}  // namespace hetcov
