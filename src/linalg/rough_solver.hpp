// The shifted solves of shifted_solves.hpp for A = G + α·B, in single precision. Eight solves advance in the
// lanes of one vector, so that an entry of a sparse matrix costs one load and one addition for all of them.
// That serves corrections, whose effect is then measured in double, and searches with a margin.
#pragma once

#include <cstdint>

#include "linalg/shifted_solves.hpp"

namespace hetcov {

/// A factor of an operator, scaled to entries of at most 1. Within each chunk its rows are sorted by length
/// and go in groups, whose entries alternate; a short row is filled up with entries in an extra column.
struct RoughFactor {
  static constexpr int group = 4;
  /// An index is its column times this, so that an x86 address reaches the column's 32 bytes without a shift.
  static constexpr std::uint32_t index_unit = 4;

  std::vector<int> rows;  ///< In that order. Empty rows fill up the last group.
  std::vector<float> row_scales;
  std::vector<std::int64_t> offsets;  ///< Of each group.
  std::vector<std::uint32_t> indices;
  std::vector<float> values;  ///< Empty when every entry is 1.
};

struct RoughOperator {
  explicit RoughOperator(const LinearOperator& op);

  std::vector<float> scale;  ///< Of the input.
  std::vector<RoughFactor> factors;
  double gain = 1;  ///< What the scaling took out.
};

class RoughSolver {
 public:
  /// Each product is right to this share of A's norm, with room to spare.
  static constexpr double precision = 1e-5;

  /// Both operators must list their factors.
  RoughSolver(const LinearOperator& G, const LinearOperator& B)
      : terms_{RoughOperator(G), RoughOperator(B)} {}

  /// Whether single precision can tell apart eigenvalues of A that differ by `gap`.
  bool resolves(double gap, double alpha, double norm) const {
    return gap > 4 * precision * norm && terms_[0].gain + alpha * terms_[1].gain < 1e15 * norm;
  }

  /// As solve_shifted, with an α and a norm for each solve, but leaves their right-hand sides as they are.
  /// All must deflate equally many vectors.
  int solve(std::span<ShiftedSolve> solves, std::span<const double> alphas, std::span<const double> norms,
            int max_steps) const;

 private:
  RoughOperator terms_[2];
};

}  // namespace hetcov
