#include "theory/population.hpp"

#include <algorithm>
#include <cmath>
#include <hetcov/core/error.hpp>
#include <numeric>

#include "linalg/small_dense.hpp"
#include "model/calibrated.hpp"

namespace hetcov {
namespace {

void check_assumptions(const Blockmodel& model, const ClusteringOptions& options) {
  const char* need = nullptr;
  if (model.covariates != CovariateLaw::bernoulli) need = "bounded covariates, and Gaussian ones are not";
  if (model.degree_spread > 0) need = "nodes that are alike within a block, so degree_spread must be 0";
  if (model.degrees.kind != DegreeLaw::Kind::none)
    need = "nodes that are alike within a block, so no degrees";
  if (!model.is_plain()) need = "one undirected layer at one time";
  if (std::ranges::min(model.block_sizes()) == 0) need = "a node in every block";
  if (options.graph_operator != GraphOperator::general) need = R"(the "general" operator)";
  if (need) throw InputError(std::string("the theorems need ") + need);
}

Matrix covariate_means(const Blockmodel& model) {
  Matrix means(model.P.rows(), model.M.cols() + model.noise_covariates, model.noise_mean());
  int first = 0;
  for (const int K : model.communities()) {
    for (int col = 0; col < model.M.cols(); ++col) {
      double total = 0;
      for (int a = first; a < first + K; ++a) total += model.M(a, col);
      for (int a = first; a < first + K; ++a) {
        const double own = model.M(a, col);
        means(a, col) = K > 1 ? std::lerp(own, (total - own) / (K - 1), model.covariate_mismatch) : own;
      }
    }
    first += K;
  }
  return means;
}

// W^(1/2)·F·Fᵀ·W^(1/2), which has the nonzero eigenvalues of Z·F·Fᵀ·Zᵀ.
Matrix weighted_gram(Matrix F, const std::vector<int>& sizes) {
  for (int a = 0; a < F.rows(); ++a) {
    for (int col = 0; col < F.cols(); ++col) F(a, col) *= std::sqrt(sizes[a]);
  }
  return multiply(F, transpose(F));
}

// 𝒟 + τ for each block. As in the paper, 𝒜 = Z·P·Zᵀ keeps its diagonal.
std::vector<double> regularised_degrees(const Matrix& P, const std::vector<int>& sizes,
                                        std::optional<double> tau) {
  std::vector<double> degree(sizes.size());
  for (int a = 0; a < P.rows(); ++a) {
    for (int b = 0; b < P.cols(); ++b) degree[a] += P(a, b) * sizes[b];
  }
  const double mean = std::inner_product(degree.begin(), degree.end(), sizes.begin(), 0.0) /
                      std::accumulate(sizes.begin(), sizes.end(), 0.0);
  for (double& value : degree) value += tau.value_or(mean);
  return degree;
}

}  // namespace

Population::Population(const Blockmodel& model, const ClusteringOptions& options) {
  if (has_fitted_laws(model))
    throw InputError("the theorems do not cover a fit's laws of degrees, weights, variables and words");
  validate(model);
  check_assumptions(model, options);
  sizes = model.block_sizes();
  means = covariate_means(model);
  const int k = static_cast<int>(sizes.size());
  const std::vector<double> degree = regularised_degrees(model.P, sizes, options.tau);
  least_degree = std::ranges::min(degree);
  if (!(least_degree > 0)) throw InputError("the theorems need a positive expected degree or tau");

  Matrix laplacian(k, k);
  variances.resize(k);
  for (int a = 0; a < k; ++a) {
    for (int b = 0; b < k; ++b)
      laplacian(a, b) = model.P(a, b) * std::sqrt(sizes[b] / (degree[a] * degree[b]));
    for (int col = 0; col < means.cols(); ++col) variances[a] += means(a, col) * (1 - means(a, col));
  }
  signal = weighted_gram(laplacian, sizes);
  const Matrix covariate_signal = weighted_gram(means, sizes);
  const double covariate_norm = diagonalise(covariate_signal).values[0];
  alpha = options.alpha.value_or(covariate_norm > 0 ? diagonalise(signal).values[0] / covariate_norm : 0);
  for (int entry = 0; entry < k * k; ++entry) signal.data()[entry] += alpha * covariate_signal.data()[entry];

  // A vector within block a that sums to zero has the eigenvalue α·c[a].
  Matrix on_blocks = signal;
  for (int a = 0; a < k; ++a) {
    on_blocks(a, a) += alpha * variances[a];
    eigenvalues.insert(eigenvalues.end(), std::min(sizes[a] - 1, k + 1), alpha * variances[a]);
  }
  eigenvalues.append_range(diagonalise(on_blocks).values);
  std::ranges::sort(eigenvalues, std::greater<>());
  eigenvalues.resize(std::min<std::size_t>(eigenvalues.size(), k + 1));
}

Columns Population::indicators() const {
  Columns columns = zero_columns(std::accumulate(sizes.begin(), sizes.end(), 0), sizes.size());
  for (std::size_t a = 0, first = 0; a < sizes.size(); first += sizes[a++]) {
    std::fill_n(columns[a].data() + first, sizes[a], 1 / std::sqrt(sizes[a]));
  }
  return columns;
}

LinearOperator Population::as_operator() const {
  const Columns Z = indicators();
  return {Z[0].size(), 2.0 * Z[0].size() * Z.size(), [this, Z](ColumnSpan block) {
            Columns products =
                combinations(multiply(inner_products(block, Z), signal), static_cast<int>(block.size()), Z);
            for (std::size_t j = 0; j < block.size(); ++j) {
              for (int a = 0, node = 0; a < std::ssize(sizes); ++a) {
                for (const int end = node + sizes[a]; node < end; ++node)
                  products[j][node] += alpha * variances[a] * block[j][node];
              }
            }
            return products;
          }};
}

}  // namespace hetcov
