// Spectra's implicitly restarted Lanczos, from scratch at every α. It returns a repeated eigenvalue once,
// and version 1.0.1 can go wrong on an operator of low rank, so each answer is checked before it is used.
#include <optional>

#include "core/random.hpp"
#include "linalg/shifted_solves.hpp"
#include "spectral/path_solver.hpp"
#include "spectral/reference/eigen.hpp"

namespace hetcov {
namespace {

struct Eigenpairs {
  std::vector<double> values;
  Columns vectors;
};

// Spectra's thresholds are absolute, so it sees the operator scaled to a norm near 1.
struct ScaledOperator {
  using Scalar = double;
  const LinearOperator& op;
  double norm;

  Eigen::Index rows() const { return op.size; }
  Eigen::Index cols() const { return op.size; }
  void perform_op(const double* in, double* out) const {
    const Vector x(op.size);
    std::copy_n(in, op.size, x.data());
    const Columns product = op.apply({&x, 1});
    std::transform(product[0].data(), product[0].data() + op.size, out, [&](double y) { return y / norm; });
  }
};

std::optional<Eigenpairs> ask_spectra(const LinearOperator& op, int count, double norm) {
  if (count >= op.size || !(norm > 0)) return std::nullopt;
  const int basis_size = std::min(op.size, std::max(2 * count + 1, 20));
  ScaledOperator scaled{op, norm};
  Spectra::SymEigsSolver<ScaledOperator> solver(scaled, count, basis_size);
  try {
    solver.init();
    const int restarts = product_budget(op, count) / (basis_size - count);
    if (solver.compute(Spectra::SortRule::LargestAlge, restarts, residual_tolerance(1, 0)) < count)
      return std::nullopt;
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
  const Eigen::VectorXd values = norm * solver.eigenvalues();
  const Eigen::MatrixXd vectors = solver.eigenvectors();
  Eigenpairs pairs{{values.data(), values.data() + count}, zero_columns(op.size, count)};
  for (int j = 0; j < count; ++j) std::copy_n(vectors.col(j).data(), op.size, pairs.vectors[j].data());
  return pairs;
}

bool are_leading_eigenpairs(const LinearOperator& op, const Eigenpairs& pairs, double norm) {
  const Columns residuals = op.apply(pairs.vectors);
  Matrix overlaps = inner_products(pairs.vectors, pairs.vectors);
  for (int j = 0; j < overlaps.rows(); ++j) {
    scale_and_add(-pairs.values[j], pairs.vectors[j], 1, residuals[j]);
    overlaps(j, j) -= 1;
    if (!(std::sqrt(dot(residuals[j], residuals[j])) <= 2 * residual_tolerance(pairs.values[j], norm)) ||
        squared_row_norm(overlaps, j) > 1e-16) {
      return false;
    }
  }
  RandomStream random(0, "spectra");
  const double last = pairs.values.back();
  ShiftedSolve search =
      search_above(pairs.vectors, last + residual_tolerance(last, norm), missed_eigenvalue_risk, random);
  solve_shifted(op, {&search, 1}, product_budget(op, 1));
  return search.outcome == ShiftedSolve::Outcome::solved;
}

class SpectraSolver : public PathSolver {
 public:
  SpectraSolver(const LinearOperator& graph, const CovariateTerm& covariates, int k)
      : graph_(graph),
        outer_(covariates.outer()),
        k_(k),
        covariate_values_(leading_covariate_eigenvalues(covariates, k)) {}

  std::vector<double> graph_eigenvalues() override { return solve(0, std::min(k_ + 1, graph_.size)).values; }
  std::vector<double> covariate_eigenvalues() override { return covariate_values_; }

  void trace(std::span<const double> alphas, const NodeGroups& groups,
             const EmbeddingVisitor& visit) override {
    for (int index = 0; index < std::ssize(alphas); ++index) {
      const Eigenpairs pairs = solve(alphas[index], k_);
      visit(index, {pairs.values, gather_groups(pairs.vectors, groups)});
    }
  }

 private:
  Eigenpairs solve(double alpha, int count) {
    const LinearOperator op = weighted_sum(graph_, alpha, outer_);
    const double norm = 1 + (covariate_values_.empty() ? 0 : alpha * covariate_values_[0]);  // ‖G‖ ≤ 1.
    if (const auto pairs = ask_spectra(op, count, norm); pairs && are_leading_eigenpairs(op, *pairs, norm)) {
      return *pairs;
    }
    warn_once(
        "Spectra did not find the leading eigenvectors (an eigenvalue is repeated, or the matrix is tiny or "
        "of "
        "low rank), so hetcov's own Lanczos solver did");
    const LeadingEigenpairs pairs = leading_eigenpairs(op, count);
    warn_unless_converged(pairs.converged);
    const ColumnSpan vectors = pairs.basis.vectors();
    return {{pairs.values.begin(), pairs.values.begin() + count}, {vectors.begin(), vectors.begin() + count}};
  }

  const LinearOperator& graph_;
  LinearOperator outer_;
  int k_;
  std::vector<double> covariate_values_;
};

}  // namespace

std::unique_ptr<PathSolver> spectra_solver(const LinearOperator& graph, const CovariateTerm& covariates,
                                           int k) {
  return std::make_unique<SpectraSolver>(graph, covariates, k);
}

}  // namespace hetcov
