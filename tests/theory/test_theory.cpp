// The block-sized formulas against the paper's definitions, written out with n × n matrices.
#include <doctest/doctest.h>

#include <Eigen/Eigenvalues>
#include <hetcov/core/error.hpp>

#include "theory/theory.hpp"

using namespace hetcov;
using Eigen::MatrixXd;
using Spectrum = Eigen::SelfAdjointEigenSolver<MatrixXd>;

namespace {

MatrixXd squared_laplacian(const MatrixXd& A) {
  const Eigen::VectorXd degrees = A.rowwise().sum();
  const Eigen::VectorXd scaling = (degrees.array() + degrees.mean()).rsqrt();
  const MatrixXd L = scaling.asDiagonal() * A * scaling.asDiagonal();
  return L.lazyProduct(L);
}

struct Definitions {
  Blockmodel model = to_blockmodel({.n = 62, .r1 = 0.5, .r2 = 0.4, .r3 = 0.1});
  Sample sample = sample_network(model, 1);
  TheoryBounds bounds = theory_bounds(model, {});
  MatrixXd population = MatrixXd(62, 62), observed = MatrixXd::Zero(62, 62);

  int block(int node) const { return 3 * sample.network.types[node] + sample.labels[node]; }

  Definitions() {
    const SparseMatrix& A = sample.network.adjacency;
    const Matrix& X = sample.network.covariates.values;
    for (int i = 0; i < 62; ++i) {
      for (int j = 0; j < 62; ++j) population(i, j) = model.P(block(i), block(j));
      for (auto entry = A.offsets[i]; entry < A.offsets[i + 1]; ++entry) observed(i, A.indices[entry]) = 1;
    }
    population = squared_laplacian(population);
    observed = squared_laplacian(observed);
    for (int i = 0; i < 62; ++i) {
      for (int j = 0; j < 62; ++j) {
        for (int r = 0; r < 3; ++r) {
          population(i, j) += bounds.alpha * model.M(block(i), r) * (i == j ? 1 : model.M(block(j), r));
          observed(i, j) += bounds.alpha * X(i, r) * X(j, r);
        }
      }
    }
  }
};

}  // namespace

TEST_CASE_FIXTURE(Definitions,
                  "Lemma 1: population eigenvectors are constant on blocks and distinct between them") {
  REQUIRE(bounds.lemma1_holds);
  const Spectrum spectrum(population);
  for (int j = 0; j < 6; ++j)
    CHECK(bounds.eigenvalues[j] == doctest::Approx(spectrum.eigenvalues()(61 - j)).epsilon(1e-12));
  CHECK(bounds.gap ==
        doctest::Approx(spectrum.eigenvalues()(56) - spectrum.eigenvalues()(55)).epsilon(1e-12));
  const MatrixXd U = spectrum.eigenvectors().rightCols(6);
  const std::vector<int> sizes = model.block_sizes();
  for (int i = 0; i < 62; ++i) {
    for (int j = 0; j < i; ++j) {
      const double apart = block(i) == block(j) ? 0 : 1.0 / sizes[block(i)] + 1.0 / sizes[block(j)];
      CHECK(std::abs((U.row(i) - U.row(j)).squaredNorm() - apart) < 1e-12);
    }
  }
}

TEST_CASE_FIXTURE(Definitions, "the observed quantities follow their definitions") {
  const TheoryObserved found = observe_theory(model, sample, {}, 1);
  CHECK(found.deviation ==
        doctest::Approx(Spectrum(MatrixXd(observed - population)).eigenvalues().cwiseAbs().maxCoeff()));
  const MatrixXd U = Spectrum(observed).eigenvectors().rightCols(6),
                 V = Spectrum(population).eigenvectors().rightCols(6);
  const MatrixXd overlap = U.transpose().lazyProduct(V);
  const double cosines =
      Spectrum(MatrixXd(overlap.transpose().lazyProduct(overlap))).eigenvalues().cwiseSqrt().sum();
  CHECK(found.eigenvector_distance == doctest::Approx(std::sqrt(12 - 2 * cosines)));
}

TEST_CASE("Definition 1 counts a node that sits in another block's cluster") {
  const Blockmodel model = to_blockmodel({.n = 600, .r1 = 0.7, .r2 = 0.7, .r3 = 0.1});
  Sample sample = sample_network(model, 1);
  ClusteringOptions graph_only;
  graph_only.alpha = 0;
  CHECK(observe_theory(model, sample, graph_only, 1).misclustering == std::vector{0.0, 0.0});
  sample.labels[0] = sample.labels[1] = sample.labels[2] = 1;
  CHECK(observe_theory(model, sample, graph_only, 1).misclustering == std::vector{0.01, 0.0});
}

TEST_CASE("the bounds of a model worked out by hand") {
  // One block of 100 nodes, P = M = 1/2, α = 0.01: d + τ = 100, λ = 1/4 + α·25.25, ω̄ = 8α²·50·26.
  const Blockmodel model{{{100}}, Matrix(1, 1, 0.5), Matrix(1, 1, 0.5)};
  ClusteringOptions options;
  options.alpha = 0.01;
  const TheoryBounds bounds = theory_bounds(model, options);
  const double delta = 1.2 + std::sqrt(1.04), log = std::log(16'000), lambda = 0.5025;
  CHECK(bounds.deviation_bound == doctest::Approx(delta * std::sqrt(3 * log)));
  CHECK(bounds.eigenvector_bound == doctest::Approx(8 * delta * std::sqrt(3 * log) / lambda));
  CHECK(bounds.misclustering_bound[0] == doctest::Approx(3 * 512 * delta * delta * log / (lambda * lambda)));
  CHECK(bounds.gap == doctest::Approx(0.5));
  CHECK(bounds.degree_condition);
  CHECK_FALSE(bounds.covariate_condition);
  CHECK_FALSE(bounds.gap_condition);
}

TEST_CASE("Lemma 1 fails without signal, and unbounded covariates are refused") {
  Blockmodel model = to_blockmodel({.r1 = 0, .r2 = 0, .r3 = 0});
  CHECK_FALSE(theory_bounds(model, {}).lemma1_holds);
  model.covariates = CovariateLaw::gaussian;
  CHECK_THROWS_WITH_AS(theory_bounds(model, {}), doctest::Contains("bounded covariates"), InputError);
}
