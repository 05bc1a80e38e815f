#include "spectral/recycling_path.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "core/each.hpp"
#include "core/random.hpp"
#include "linalg/rough_solver.hpp"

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

// The Ritz pairs at one α: the k wanted ones, and two more that widen the gap which the solves see.
struct Solution {
  double alpha;
  std::vector<double> values;
  Columns vectors;
  double slack;

  double tolerance(int j) const { return std::max(residual_tolerance(values[j], norm()), slack); }
  double norm() const { return std::max(values.front(), -values.back()); }
};

class RecyclingPath {
 public:
  RecyclingPath(const LinearOperator& graph, const LeadingEigenpairs& spectrum,
                const CovariateTerm& covariates, int k)
      : graph_(graph),
        outer_(covariates.outer()),
        rough_(graph_, outer_),
        basis_(graph_, outer_),
        k_(k),
        tracked_(std::min(k + 2, graph.size)),
        budget_(2 * product_budget(graph, k)),
        slack_(spectrum.slack) {
    basis_.add(each(spectrum.basis.vectors(), copy_of));
    while (basis_.size() < tracked_) basis_.add({random_vector(graph.size, random_)});
  }

  bool converged() const { return converged_; }

  // `found` is a direction that the basis is known to lack.
  Solution solve(std::span<const double> alphas, int index, Columns found) {
    const LinearOperator op = weighted_sum(graph_, alphas[index], outer_);
    budget_ = std::max(budget_, 0) + 20;  // However the earlier α fared, this one gets some steps.
    while (true) {
      if (basis_.size() > 7 * tracked_) {
        const int first = std::max(0, index - 3);
        basis_.compress(alphas.subspan(first, index + 1 - first), tracked_);
      }
      if (!found.empty()) basis_.add(std::move(found));
      SmallEigenpairs ritz = basis_.ritz_pairs(alphas[index]);
      Solution solution{alphas[index], ritz.values, combinations(ritz.vectors, tracked_, basis_.vectors()),
                        slack_};
      const Columns directions = corrections(op, solution);
      if (directions.empty()) return solution;
      basis_.add(directions);
      found.clear();
    }
  }

  // Searches at all the α at once for an eigenvector that the basis never met, such as one of another
  // component. Returns the number of solutions before the first that fails, and what was found there.
  std::pair<int, Columns> certify(const std::vector<Solution>& solutions) {
    std::vector<ShiftedSolve> searches;
    for (const Solution& solution : solutions) {
      const double threshold = solution.values[k_ - 1] + solution.tolerance(k_ - 1);
      searches.push_back(search_above(solution.vectors, threshold, missed_eigenvalue_risk, random_));
    }
    if (converged_) search_roughly(solutions, searches);
    const auto multiply = [&](ColumnSpan block, std::span<const std::size_t> which) {
      Columns sums = graph_.apply(block);
      const Columns terms = outer_.apply(block);
      for (std::size_t j = 0; j < sums.size(); ++j)
        scale_and_add(solutions[which[j]].alpha, terms[j], 1, sums[j]);
      return sums;
    };
    if (converged_) budget_ -= solve_shifted(multiply, searches, budget_);
    for (int at = 0; at < std::ssize(searches); ++at) {
      if (searches[at].outcome == ShiftedSolve::Outcome::eigenvalue_above) {
        budget_ -= 20 * static_cast<int>(searches.size() - at);  // A repeat earns no new steps.
        return {at, {searches[at].solution}};
      }
      if (searches[at].outcome == ShiftedSolve::Outcome::open) converged_ = false;
    }
    return {static_cast<int>(searches.size()), {}};
  }

 private:
  // The last tracked value lies above the eigenvalues that a solve sees.
  bool suits_rough_solver(const Solution& solution) const {
    return rough_.resolves(solution.values[k_ - 1] - solution.values[tracked_ - 1], solution.alpha,
                           solution.norm());
  }

  // Settles the searches that find nothing in single precision, above a threshold lowered by its error.
  void search_roughly(const std::vector<Solution>& solutions, std::span<ShiftedSolve> searches) {
    std::vector<std::size_t> which;
    std::vector<ShiftedSolve> rough;
    std::vector<double> alphas, norms;
    for (std::size_t at = 0; at < solutions.size(); ++at) {
      if (!suits_rough_solver(solutions[at])) continue;
      which.push_back(at);
      alphas.push_back(solutions[at].alpha);
      norms.push_back(solutions[at].norm());
      rough.emplace_back(searches[at]).shift -= RoughSolver::precision * norms.back();
    }
    budget_ -= rough_.solve(rough, alphas, norms, budget_);
    for (std::size_t j = 0; j < which.size(); ++j) {
      if (rough[j].outcome == ShiftedSolve::Outcome::solved) searches[which[j]].outcome = rough[j].outcome;
    }
  }

  // None if the wanted pairs have converged, or the budget is spent.
  Columns corrections(const LinearOperator& op, const Solution& solution) {
    const auto& [alpha, values, vectors, slack] = solution;
    const Columns residuals = op.apply(vectors);
    std::vector<ShiftedSolve> solves;
    for (int j = 0; j < tracked_ && (j < k_ || !solves.empty()); ++j) {
      scale_and_add(-values[j], vectors[j], 1, residuals[j]);
      const double length = std::sqrt(dot(residuals[j], residuals[j]));
      const double tolerance = solution.tolerance(j);
      if (length <= tolerance) continue;
      // A correction is right to first order, so solving further than the residual's square is wasted.
      const double reach = j >= k_ ? 0.2 : std::clamp(length / solution.norm(), 1e-4, 0.1);
      solves.push_back(
          {vectors, values[j] + tolerance, residuals[j], std::max(0.4 * tolerance, reach * length)});
    }
    if (solves.empty()) return {};
    if (budget_ <= 0) {
      converged_ = false;
      return {};
    }
    const std::vector<double> alphas(solves.size(), alpha), norms(solves.size(), solution.norm());
    budget_ -= 3 + (suits_rough_solver(solution) ? rough_.solve(solves, alphas, norms, budget_)
                                                 : solve_shifted(op, solves, budget_));
    return each(solves, &ShiftedSolve::solution);
  }

  const LinearOperator& graph_;
  LinearOperator outer_;
  RoughSolver rough_;
  TwoTermBasis basis_;
  int k_, tracked_, budget_;
  double slack_;
  bool converged_ = true;
  RandomStream random_{0, "recycling"};
};

}  // namespace

bool trace_recycling_path(const LinearOperator& graph, const LeadingEigenpairs& spectrum,
                          const CovariateTerm& covariates, int k, std::span<const double> alphas,
                          const NodeGroups& groups, const EmbeddingVisitor& visit) {
  RecyclingPath path(graph, spectrum, covariates, k);
  const int batch = graph.size <= 200'000 ? 8 : 2;  // A whole block product, where memory allows.
  Columns found;
  for (int next = 0; next < std::ssize(alphas);) {
    std::vector<Solution> solutions;
    for (int index = next; index < std::min<int>(next + batch, alphas.size()); ++index) {
      solutions.push_back(path.solve(alphas, index, std::exchange(found, {})));
    }
    int certain = 0;
    std::tie(certain, found) = path.certify(solutions);
    for (Solution& solution : std::span(solutions).first(certain)) {
      solution.values.resize(k);
      visit(next++, {solution.values, gather_groups(ColumnSpan(solution.vectors).first(k), groups)});
    }
  }
  return path.converged();
}

}  // namespace hetcov
