// The conditions and bounds, with the constants of the paper's proofs.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "linalg/small_dense.hpp"
#include "theory/population.hpp"
#include "theory/theory.hpp"

namespace hetcov {
namespace {

// ω̄ = 8α² Σ_r Σ_i (E X²_ir · Σ_l Var X_lr + E X⁴_ir). Every moment of a 0/1 covariate is its mean.
double covariate_variability(const Population& population) {
  double sum = 0;
  for (int col = 0; col < population.means.cols(); ++col) {
    double moments = 0, variances = 0;
    for (int a = 0; a < population.means.rows(); ++a) {
      const double mean = population.means(a, col);
      moments += population.sizes[a] * mean;
      variances += population.sizes[a] * mean * (1 - mean);
    }
    sum += moments * (variances + 1);
  }
  return 8 * population.alpha * population.alpha * sum;
}

// λ_k(P̃W) > 2α·max |c_l − mean c|, by more than rounding.
bool lemma1_holds(const Population& population) {
  const std::vector<double>& c = population.variances;
  const double mean = std::accumulate(c.begin(), c.end(), 0.0) / c.size();
  const double spread = std::max(std::ranges::max(c) - mean, mean - std::ranges::min(c));
  const std::vector<double> values = diagonalise(population.signal).values;
  return values.back() > 2 * population.alpha * spread + 1e-13 * values.front();
}

}  // namespace

TheoryBounds theory_bounds(const Blockmodel& model, const ClusteringOptions& options) {
  const Population population(model, options);
  const int k = model.P.rows();
  const double n = model.node_count();
  const double log_term = 3 * std::log(8 * n / theory_epsilon);
  const double omega = covariate_variability(population);
  const double S = 3 * population.alpha * n;
  const double delta = 12 / std::sqrt(population.least_degree) + std::sqrt(omega);

  TheoryBounds bounds;
  bounds.alpha = population.alpha;
  bounds.eigenvalues.assign(population.eigenvalues.begin(), population.eigenvalues.begin() + k);
  const double last = std::max(bounds.eigenvalues.back(), 0.0);
  bounds.gap = last - (n > k ? population.eigenvalues[k] : 0);
  bounds.lemma1_holds = lemma1_holds(population);
  bounds.degree_condition = population.least_degree > log_term;
  bounds.covariate_condition =
      omega == 0 || omega > S * S * log_term;  // Without noise there is nothing to bound.
  bounds.deviation_bound = delta * std::sqrt(log_term);
  bounds.gap_condition = bounds.deviation_bound <= last / 2;
  bounds.eigenvector_bound = 8 * std::sqrt(k) * bounds.deviation_bound / last;
  // 8·n_max times Theorem 3's bound squared is Theorem 4's, with its constant 3·8³.
  const double misclustered =
      8.0 * std::ranges::max(population.sizes) * std::pow(bounds.eigenvector_bound, 2);
  for (const auto& sizes : model.sizes) {
    bounds.misclustering_bound.push_back(misclustered / std::accumulate(sizes.begin(), sizes.end(), 0));
  }
  return bounds;
}

}  // namespace hetcov
