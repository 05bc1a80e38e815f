// The definition, written down. It shares no numerical code with the other solvers, which are tested on it.
#include <fmt/format.h>

#include <hetcov/core/error.hpp>

#include "core/random.hpp"
#include "spectral/path_solver.hpp"
#include "spectral/reference/eigen.hpp"

namespace hetcov {
namespace {

// Among equal eigenvalues, a factorisation picks vectors that follow the order of the rows, and that may be
// the order of the communities. So the nodes take places at random.
std::vector<int> random_places(int count) {
  RandomStream random(0, "dense solver");
  std::vector<int> places(count);
  for (int node = 0; node < count; ++node) {
    places[node] = node;
    std::swap(places[node], places[random.below(node + 1)]);
  }
  return places;
}

Eigen::MatrixXd to_dense(const SparseMatrix& matrix, const std::vector<int>& places, bool columns_are_nodes) {
  Eigen::MatrixXd dense = Eigen::MatrixXd::Zero(matrix.rows(), matrix.cols);
  for (int row = 0; row < matrix.rows(); ++row) {
    for (auto entry = matrix.offsets[row]; entry < matrix.offsets[row + 1]; ++entry) {
      const int col = matrix.indices[entry];
      dense(places[row], columns_are_nodes ? places[col] : col) = matrix.value(entry);
    }
  }
  return dense;
}

class DenseSolver : public PathSolver {
 public:
  DenseSolver(const SparseMatrix& adjacency, const ClusteringOptions& options,
              const CovariateTerm& covariates, int k)
      : k_(k), places_(random_places(adjacency.rows())) {
    const Eigen::MatrixXd A = to_dense(adjacency, places_, /*columns_are_nodes=*/true);
    const Eigen::MatrixXd X = to_dense(covariates.matrix(), places_, /*columns_are_nodes=*/false);
    Eigen::ArrayXd degrees = A.rowwise().sum();
    degrees += options.tau.value_or(degrees.mean());
    const Eigen::VectorXd scaling = (degrees > 0).select(degrees.rsqrt(), 0);
    graph_ = scaling.asDiagonal() * A * scaling.asDiagonal();
    if (options.graph_operator == GraphOperator::general) graph_ = graph_ * graph_;
    covariates_ = X * X.transpose();
  }

  std::vector<double> graph_eigenvalues() override {
    return leading(Decomposition(graph_, Eigen::EigenvaluesOnly), k_ + 1);
  }
  std::vector<double> covariate_eigenvalues() override {
    return leading(Decomposition(covariates_, Eigen::EigenvaluesOnly), k_ + 1);
  }

  void trace(std::span<const double> alphas, const NodeGroups& groups,
             const EmbeddingVisitor& visit) override {
    const int n = static_cast<int>(graph_.rows());
    for (int index = 0; index < std::ssize(alphas); ++index) {
      const Decomposition all(Eigen::MatrixXd(graph_ + alphas[index] * covariates_));
      const Columns vectors = zero_columns(n, k_);
      for (int j = 0; j < k_; ++j) {
        for (int node = 0; node < n; ++node)
          vectors[j].data()[node] = all.eigenvectors()(places_[node], n - 1 - j);
      }
      visit(index, {leading(all, k_), gather_groups(vectors, groups)});
    }
  }

 private:
  using Decomposition = Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>;

  static std::vector<double> leading(const Decomposition& all, int count) {
    if (all.info() != Eigen::Success) throw std::runtime_error("the dense eigensolver did not converge");
    const Eigen::VectorXd values = all.eigenvalues().reverse();
    return {values.data(), values.data() + std::min<Eigen::Index>(count, values.size())};
  }

  int k_;
  std::vector<int> places_;
  Eigen::MatrixXd graph_, covariates_;
};

}  // namespace

std::unique_ptr<PathSolver> dense_solver(const SparseMatrix& adjacency, const ClusteringOptions& options,
                                         const CovariateTerm& covariates, int k) {
  constexpr int most_nodes = 10'000;
  if (adjacency.rows() > most_nodes) {
    throw InputError(
        fmt::format("solver: \"dense\" takes at most {} nodes, and this network has {}; use \"auto\"",
                    most_nodes, adjacency.rows()));
  }
  return std::make_unique<DenseSolver>(adjacency, options, covariates, k);
}

}  // namespace hetcov
