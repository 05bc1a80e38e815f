// Thick-restart Lanczos. One starting vector sees each eigenvalue once, however often it is repeated, so a
// second random vector then searches the complement; what it finds joins the basis, and the search goes on.
#include "linalg/lanczos.hpp"

#include <algorithm>
#include <cmath>

#include "core/random.hpp"
#include "linalg/shifted_solves.hpp"

namespace hetcov {
namespace {

class Lanczos {
 public:
  Lanczos(const LinearOperator& op, int count, int budget, double noise)
      : op_(op),
        is_small_(op.size <= 4096),
        count_(std::min(count, op.size)),
        wanted_(std::min(count + 1, op.size)),
        keep_(count + 8),
        capacity_(is_small_ ? 4 * keep_ + 40 : 2 * keep_ + 8),
        budget_(budget),
        noise_(noise) {}

  LeadingEigenpairs solve() {
    for (int steps = (is_small_ ? 6 : 5) * wanted_;; steps = 4) {
      if (!converge(steps)) return {values_, basis_, false, slack()};
      const Columns deflated = trusted_vectors();
      ShiftedSolve search = search_above(deflated, missed_threshold(), 1e-6, random_);
      budget_ -= solve_shifted(op_, {&search, 1}, std::max(budget_, 50));
      if (search.outcome != ShiftedSolve::Outcome::eigenvalue_above) {
        return {values_, basis_, search.outcome == ShiftedSolve::Outcome::solved, slack()};
      }
      basis_.add({search.solution});
    }
  }

 private:
  bool converge(int steps) {
    while (true) {
      advance(steps);
      const RitzPairs ritz = basis_.ritz_pairs();
      in_noise_ = reaches_into_noise(ritz.values);
      const double excess = worst_excess(ritz);
      const bool finished = excess <= 1 || budget_ <= 0;
      if (finished || basis_.size() >= capacity_) basis_.compress(ritz, keep_);
      if (finished) {
        values_.assign(ritz.values.begin(), ritz.values.begin() + basis_.size());
        coupling_ = ritz.coupling;
        return excess <= 1;
      }
      // Near the end a step shrinks a residual by about e, so look again only when it may have passed.
      // In a small network a look costs as much as several steps, so it comes later.
      steps = 2 + static_cast<int>(std::min((is_small_ ? 1.8 : 1.2) * std::log(excess), 30.0));
    }
  }

  void advance(int steps) {
    for (int step = 0; (step < steps && basis_.size() < capacity_) || basis_.size() < wanted_; ++step) {
      if (basis_.frontier_size() == 0) {  // The basis spans an invariant subspace.
        if (basis_.size() >= wanted_) return;
        basis_.add({random_vector(op_.size, random_)});
      }
      budget_ -= basis_.frontier_size();
      basis_.expand(op_);
    }
  }

  // Where not even the first eigenvalue stands out, as in a path or a lattice, a crowd is no sign of noise.
  bool reaches_into_noise(const std::vector<double>& values) const {
    return !is_small_ && values[count_ - 1] <= noise_ && noise_ < values[0];
  }

  double scatter() const { return in_noise_ ? noise_ / std::pow(op_.size, 2.0 / 3) : 0; }
  double slack() const { return in_noise_ ? 2 * noise_ / std::sqrt(op_.size) : 0; }

  // The largest ratio of a residual to its tolerance. Converged pairs take a margin, because they go on to
  // serve as parts of other eigenvectors.
  double worst_excess(const RitzPairs& ritz) const {
    double worst = 0;
    for (int j = 0; j < wanted_; ++j) {
      double tolerance = std::max(residual_tolerance(ritz.values[j], basis_.scale()) / 2, scatter());
      if (j == count_)
        tolerance = std::max(tolerance, gap_accuracy() * (ritz.values[j - 1] - ritz.values[j]));
      worst = std::max(worst, std::sqrt(squared_row_norm(ritz.coupling, j)) / tolerance);
    }
    return worst;
  }

  // In a large network the value after the wanted ones is the edge of a dense bulk. After m steps its
  // residual is about λ / m^1.5, so a tenth of that costs nearly five times the products. The value only sets
  // an end of the α grid, whose steps are several per cent, and the residual bounds its error.
  double gap_accuracy() const { return is_small_ ? 1e-3 : 1e-2; }

  double margin() const { return residual_tolerance(values_[count_ - 1], basis_.scale()); }
  double gap() const { return values_[count_ - 1] - values_[wanted_ - 1]; }

  // Another copy of the last wanted eigenvalue matters only if it would close the gap after it, and
  // not at all within the noise.
  double missed_threshold() const {
    if (in_noise_) return noise_ + slack();
    return values_[count_ - 1] + (gap() > 2 * margin() ? -std::max(margin(), gap() / 8) : margin());
  }

  // Rounding can leave part of a missed eigenvector in a rough pair (θ, residual r). Deflating that pair then
  // lowers the missed eigenvalue λ by up to r² / (λ − θ), which must not take it below the threshold.
  Columns trusted_vectors() const {
    Columns trusted;
    double allowed = gap() > 2 * margin() ? gap() / 10 : HUGE_VAL;
    for (int j = 0; j < basis_.size(); ++j) {
      if (j >= wanted_)
        allowed -= squared_row_norm(coupling_, j) / std::max(values_[count_ - 1] - values_[j], 1e-300);
      if (allowed < 0) break;
      trusted.push_back(basis_.vectors()[j]);
    }
    return trusted;
  }

  const LinearOperator& op_;
  bool is_small_;
  int count_, wanted_, keep_, capacity_, budget_;
  double noise_;
  bool in_noise_ = false;
  KrylovBasis basis_;
  std::vector<double> values_;
  Matrix coupling_;  ///< Their residuals.
  RandomStream random_{0, "lanczos"};
};

}  // namespace

double residual_tolerance(double eigenvalue, double operator_norm) {
  return std::max({1e-6 * std::abs(eigenvalue), 1e-11 * operator_norm, 1e-100});
}

// Small problems, where a path or a cycle can need many steps, are given many.
int product_budget(const LinearOperator& op, int count) {
  const double per_pair = std::clamp(5e9 / (op.cost + 40.0 * op.size), 60.0, 3000.0);
  return static_cast<int>(std::min(per_pair * std::max(count + 1, 7), 1e9));
}

int numerical_rank(std::span<const double> eigenvalues) {
  return static_cast<int>(
      std::ranges::count_if(eigenvalues, [&](double value) { return value > 1e-12 * eigenvalues[0]; }));
}

LeadingEigenpairs leading_eigenpairs(const LinearOperator& op, int count) {
  return leading_eigenpairs(op, count, product_budget(op, count));
}

LeadingEigenpairs leading_eigenpairs(const LinearOperator& op, int count, int budget) {
  return Lanczos(op, count, budget, 0).solve();
}

// Telling a crowd apart takes steps in proportion to the cube root of the size.
LeadingEigenpairs leading_eigenpairs_in_noise(const LinearOperator& op, int count, double noise) {
  return Lanczos(op, count, product_budget(op, count) + static_cast<int>(10 * std::cbrt(op.size)), noise)
      .solve();
}

}  // namespace hetcov
