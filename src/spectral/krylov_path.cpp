#include "spectral/krylov_path.hpp"

#include <algorithm>
#include <cmath>

#include "core/parallel.hpp"

namespace hetcov {
namespace {

// The log of the factor by which a step shrinks the residuals, by Chebyshev's bound: every wanted eigenvalue
// is at least λ_k(G), and what the basis lacks of G's spectrum lies below the last value that it holds.
double convergence_rate(const std::vector<double>& values, int k) {
  const double ratio = values.back() > 0 ? values[k - 1] / values.back() : 1e6;
  return std::clamp(std::acosh(std::max(1.0, 2 * ratio - 1)), 0.5, 4.0);
}

struct ProjectedPath {
  Matrix ritz_vectors;
  SmallEigenpairs pairs;  ///< k for each α, in the coordinates of G's Ritz vectors.
  double excess = 0;      ///< The largest ratio of a residual to its tolerance.
};

// X lies within the basis, so only G leaves a residual.
ProjectedPath project_path(const KrylovBasis& basis, const Matrix& X_coordinates, int k,
                           std::span<const double> alphas, double slack) {
  RitzPairs ritz = basis.ritz_pairs();
  Matrix X(basis.size(), X_coordinates.rows());
  for (int i = 0; i < std::min(X.rows(), X_coordinates.cols()); ++i) {
    for (int col = 0; col < X.cols(); ++col) X(i, col) = X_coordinates(col, i);
  }
  ProjectedPath path;
  path.pairs = low_rank_updates(ritz.values, transpose(multiply(ritz.vectors, X)), alphas, k);
  const Matrix residuals = multiply(path.pairs.vectors, ritz.coupling);
  for (int j = 0; j < residuals.rows(); ++j) {
    const double tolerance = std::max(residual_tolerance(path.pairs.values[j], basis.scale()), slack);
    path.excess = std::max(path.excess, std::sqrt(squared_row_norm(residuals, j)) / tolerance);
  }
  path.ritz_vectors = std::move(ritz.vectors);
  return path;
}

}  // namespace

int krylov_capacity(int nodes) {
  return std::clamp(50 + 30'000'000 / nodes, 150, 800);
}

// The other path carries a basis of several times k vectors, so it is no cheaper until X is wider than k.
bool suits_krylov_path(int nodes, int covariates, int k) {
  return covariates <= std::max(24, k) && 12 * (covariates + 1) <= krylov_capacity(nodes);
}

bool trace_krylov_path(const LinearOperator& graph, const LeadingEigenpairs& spectrum,
                       const CovariateTerm& covariates, int k, std::span<const double> alphas,
                       const NodeGroups& groups, const EmbeddingVisitor& visit) {
  KrylovBasis basis = spectrum.basis;
  const int capacity = basis.size() + krylov_capacity(graph.size);
  const Matrix X_coordinates = basis.add(covariates.columns());
  const double rate = convergence_rate(spectrum.values, k);

  ProjectedPath path;
  for (double shrink = 2e5;; shrink = 2 * path.excess) {
    // A slow path grows by a quarter at least, so that the checks cost a bounded share.
    const int least_size = basis.size() > 128 ? basis.size() * 5 / 4 : 0;
    for (int step = 0; (step < std::log(shrink) / rate || basis.size() < least_size) &&
                       basis.frontier_size() > 0 && basis.size() < capacity;
         ++step) {
      basis.expand(graph);
    }
    path = project_path(basis, X_coordinates, k, alphas, spectrum.slack);
    if (path.excess <= 1 || basis.size() >= capacity) break;
  }

  const std::vector<Points> rows = gather_groups(basis.vectors(), groups);
  basis = {};
  const Matrix coefficients = multiply(path.pairs.vectors, path.ritz_vectors);
  const std::vector<float> weights(
      coefficients.data(), coefficients.data() + std::size_t{1} * coefficients.rows() * coefficients.cols());
  parallel_for(static_cast<int>(alphas.size()), [&](int index) {
    const auto values = path.pairs.values.begin() + index * k;
    Embedding embedding{{values, values + k}, {}};
    for (const Points& group : rows) {
      embedding.groups.push_back(
          transform_points(group, &weights[std::size_t{1} * index * k * coefficients.cols()], k));
    }
    visit(index, std::move(embedding));
  });
  return path.excess <= 1;
}

}  // namespace hetcov
