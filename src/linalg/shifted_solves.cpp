#include "linalg/shifted_solves.hpp"

#include <cmath>

namespace hetcov {

// A random vector's component along any unit vector has a standard deviation of 0.58.
ShiftedSolve search_above(ColumnSpan deflated, double shift, double risk, RandomStream& random) {
  return {deflated, shift, random_vector(deflated.front().size(), random), 0.7 * risk};
}

int solve_shifted(const LinearOperator& op, std::span<ShiftedSolve> solves, int max_steps) {
  return solve_shifted([&](ColumnSpan block, std::span<const std::size_t>) { return op.apply(block); },
                       solves, max_steps);
}

int solve_shifted(const SolveProducts& multiply, std::span<ShiftedSolve> solves, int max_steps) {
  using Outcome = ShiftedSolve::Outcome;
  Columns directions;
  for (ShiftedSolve& solve : solves) {
    directions.emplace_back(solve.residual.size());
    if (solve.outcome == Outcome::open) solve.solution = Vector(solve.residual.size());
  }
  std::vector<double> squares(solves.size(), INFINITY);
  for (int step = 0; step < max_steps; ++step) {
    std::vector<std::size_t> open;
    Columns block;
    for (std::size_t j = 0; j < solves.size(); ++j) {
      ShiftedSolve& solve = solves[j];
      if (solve.outcome != Outcome::open) continue;
      project_out({&solve.residual, 1}, solve.deflated);
      const double square = dot(solve.residual, solve.residual);
      if (std::sqrt(square) <= solve.tolerance) {
        solve.outcome = Outcome::solved;
        continue;
      }
      scale_and_add(1, solve.residual, square / squares[j], directions[j]);
      squares[j] = square;
      open.push_back(j);
      block.push_back(directions[j]);
    }
    if (open.empty()) return step;

    const Columns products = multiply(block, open);
    for (std::size_t at = 0; at < open.size(); ++at) {
      ShiftedSolve& solve = solves[open[at]];
      scale_and_add(solve.shift, block[at], -1, products[at]);
      const double curvature = dot(block[at], products[at]);
      if (!(curvature > 0)) {
        solve.outcome = Outcome::eigenvalue_above;
        solve.solution = block[at];
        continue;
      }
      const double length = squares[open[at]] / curvature;
      scale_and_add(length, block[at], 1, solve.solution);
      scale_and_add(-length, products[at], 1, solve.residual);
    }
  }
  return max_steps;
}

}  // namespace hetcov
