#include "spectral/recycling_path.hpp"

#include <algorithm>
#include <cmath>

#include "core/random.hpp"
#include "linalg/shifted_solves.hpp"

namespace hetcov {
namespace {

// An orthonormal basis with both terms of the operator projected on it.
class TwoTermBasis {
 public:
  TwoTermBasis(const LinearOperator& graph, const LinearOperator& outer)
      : terms_{{&graph, {}}, {&outer, {}}} {}

  ColumnSpan vectors() const { return basis_; }
  int size() const { return static_cast<int>(basis_.size()); }

  void add(Columns directions) {
    const int old_size = size();
    extend_orthonormal(basis_, std::move(directions));
    for (auto& [op, projected] : terms_) {
      const Matrix added = inner_products(op->apply(vectors().subspan(old_size)), basis_);
      Matrix grown(size(), size());
      for (int i = 0; i < size(); ++i) {
        for (int j = 0; j <= i; ++j)
          grown(i, j) = grown(j, i) = i < old_size ? projected(i, j) : added(i - old_size, j);
      }
      projected = std::move(grown);
    }
  }

  SmallEigenpairs ritz_pairs(double alpha) const {
    Matrix sum = terms_[0].projected;
    for (int entry = 0; entry < size() * size(); ++entry)
      sum.data()[entry] += alpha * terms_[1].projected.data()[entry];
    return diagonalise(sum);
  }

  // Keeps the span of the leading `count` Ritz vectors at each of the α.
  void compress(std::span<const double> alphas, int count) {
    Columns kept;
    for (const double alpha : alphas) {
      SmallEigenpairs ritz = ritz_pairs(alpha);
      const Columns leading = zero_columns(size(), count);
      for (int j = 0; j < count; ++j) std::copy_n(&ritz.vectors(j, 0), size(), leading[j].data());
      extend_orthonormal(kept, leading);
    }
    const Matrix rotation = as_rows(kept);
    basis_ = combinations(rotation, rotation.rows(), basis_);
    for (auto& term : terms_)
      term.projected = multiply(multiply(rotation, term.projected), transpose(rotation));
  }

 private:
  struct Term {
    const LinearOperator* op;
    Matrix projected;
  } terms_[2];
  Columns basis_;
};

class RecyclingPath {
 public:
  RecyclingPath(const LinearOperator& graph, const LeadingEigenpairs& spectrum,
                const CovariateTerm& covariates, int k)
      : graph_(graph),
        outer_(covariates.outer()),
        basis_(graph_, outer_),
        k_(k),
        tracked_(std::min(k + 2, graph.size)),
        budget_(2 * product_budget(graph, k)) {
    Columns start;
    for (const Vector& vector : spectrum.basis.vectors()) start.push_back(copy_of(vector));
    basis_.add(start);
    while (basis_.size() < tracked_) basis_.add({random_vector(graph.size, random_)});
  }

  bool converged() const { return converged_; }

  Embedding solve(std::span<const double> alphas, int index, const NodeGroups& groups) {
    const LinearOperator op = weighted_sum(graph_, alphas[index], outer_);
    // An α may use all that is left but a reserve for each later one.
    constexpr int reserve = 20;
    budget_ = std::max(budget_, 0) + reserve;
    none_missed_ = false;
    while (true) {
      if (basis_.size() > 7 * tracked_) {
        const int first = std::max(0, index - 3);
        basis_.compress(alphas.subspan(first, index + 1 - first), tracked_);
      }
      SmallEigenpairs ritz = basis_.ritz_pairs(alphas[index]);
      const Columns vectors = combinations(ritz.vectors, tracked_, basis_.vectors());
      if (!improve(op, ritz.values, vectors)) {
        ritz.values.resize(k_);
        return {ritz.values, gather_groups(ColumnSpan(vectors).first(k_), groups)};
      }
    }
  }

 private:
  // Adds corrections to the basis. Returns false if none is needed, or the budget is spent.
  bool improve(const LinearOperator& op, const std::vector<double>& values, ColumnSpan vectors) {
    const double norm = std::max(values.front(), -values.back());
    const int corrected = std::min(k_ + 1, tracked_);
    const Columns residuals = op.apply(vectors.first(corrected));
    std::vector<ShiftedSolve> solves;
    for (int j = 0; j < corrected; ++j) {
      scale_and_add(-values[j], vectors[j], 1, residuals[j]);
      const double length = std::sqrt(dot(residuals[j], residuals[j]));
      const double tolerance = residual_tolerance(values[j], norm);
      // The pair after the wanted ones only rides along, to widen their gap.
      if (j == k_ && solves.empty()) break;
      if (length <= tolerance) continue;
      // A correction is right to first order, so solving further than the residual's square is wasted.
      const double reach = j == k_ ? 0.05 : std::clamp(length / norm, 1e-4, 0.1);
      solves.push_back({values[j] + tolerance, residuals[j], std::max(0.2 * tolerance, reach * length)});
    }
    const std::size_t corrections = solves.size();
    if (!none_missed_) {
      solves.push_back(
          search_above(values[k_ - 1] + residual_tolerance(values[k_ - 1], norm), 1e-2, op.size, random_));
    }
    if (solves.empty()) return false;
    if (budget_ <= 0) return converged_ = false;

    budget_ -= 3 + solve_shifted(op, vectors, solves, budget_);
    if (!none_missed_ && solves.back().outcome == ShiftedSolve::Outcome::solved) {
      none_missed_ = true;
      if (corrections == 0) return false;
      solves.pop_back();
    }
    Columns directions;
    for (const ShiftedSolve& solve : solves) directions.push_back(solve.solution);
    basis_.add(directions);
    return true;
  }

  const LinearOperator& graph_;
  LinearOperator outer_;
  TwoTermBasis basis_;
  int k_, tracked_, budget_;
  bool none_missed_ = false;
  bool converged_ = true;
  RandomStream random_{0, "recycling"};
};

}  // namespace

bool trace_recycling_path(const LinearOperator& graph, const LeadingEigenpairs& spectrum,
                          const CovariateTerm& covariates, int k, std::span<const double> alphas,
                          const NodeGroups& groups, const EmbeddingVisitor& visit) {
  RecyclingPath path(graph, spectrum, covariates, k);
  for (int index = 0; index < std::ssize(alphas); ++index) visit(index, path.solve(alphas, index, groups));
  return path.converged();
}

}  // namespace hetcov
