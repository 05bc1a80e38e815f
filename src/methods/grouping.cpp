#include "methods/grouping.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <hetcov/core/error.hpp>

#include "core/each.hpp"
#include "core/random.hpp"

namespace hetcov {

void check_options(const ClusteringOptions& options) {
  if (options.alpha_points < 1 || options.kmeans_starts < 1) {
    throw InputError("alpha_points and kmeans_starts must be at least 1");
  }
  for (const double value : {options.alpha.value_or(0), options.tau.value_or(0)}) {
    if (!(value >= 0) || std::isinf(value)) throw InputError("alpha and tau must be finite and not negative");
  }
}

Grouping::Grouping(const Problem& problem, const ClusteringOptions& options, bool by_type)
    : network_(problem.network()), plain_(options.solver == Solver::dense) {
  check_options(options);
  std::vector<int> clusters = problem.communities();
  if (by_type) {
    nodes_ = nodes_by_type(problem.network());
  } else {
    clusters = {std::ranges::max(clusters)};
    nodes_.push_back(first_numbers(network_.node_count()));
  }
  for (const int count : clusters) {
    RandomStream random(problem.seed(), "k-means", draws_.size());
    draws_.push_back(kmeans_draws(options.kmeans_starts, count, random));
  }
}

int Grouping::total_clusters() const {
  return std::ranges::fold_left(each(draws_, &KMeansDraws::clusters), 0, std::plus());
}

Grouping::Result Grouping::cluster(std::vector<Points> points) const {
  Result result{std::move(points), Labels(network_.node_count()), 0, {}};
  for (std::size_t group = 0; group < nodes_.size(); ++group) {
    const KMeans found = (plain_ ? reference_kmeans : kmeans)(result.points[group], draws_[group]);
    std::vector<int> used(draws_[group].clusters);
    for (std::size_t at = 0; at < found.labels.size(); ++at) {
      result.labels[nodes_[group][at]] = found.labels[at];
      used[found.labels[at]] = 1;
    }
    result.empty_clusters.push_back(static_cast<int>(std::ranges::count(used, 0)));
    result.phi += found.sum_of_squares;
  }
  return result;
}

Clustering Grouping::describe(const Result& result) const {
  Clustering clustering;
  clustering.labels = result.labels;
  if (!result.points.empty())
    clustering.embedding = Matrix(network_.node_count(), result.points[0].dimensions());
  for (std::size_t group = 0; group < nodes_.size(); ++group) {
    for (int at = 0; at < std::ssize(nodes_[group]); ++at) {
      const int node = nodes_[group][at];
      for (int j = 0; j < clustering.embedding.cols(); ++j)
        clustering.embedding(node, j) = result.points[group](at, j);
    }
    if (const int K = draws_[group].clusters; result.empty_clusters[group] > 0) {
      clustering.warnings.push_back(fmt::format(
          "only {} of the {} clusters{} have nodes: too few nodes differ in their neighbours or covariates",
          K - result.empty_clusters[group], K,
          nodes_.size() > 1 ? " of node type " + network_.type_name(static_cast<int>(group)) : ""));
    }
  }
  return clustering;
}

void normalise_rows(const std::vector<Points>& groups) {
  double rows = 0;
  for (const Points& points : groups) rows += points.count();
  for (const Points& points : groups) {
    normalise_points(points, static_cast<float>(1e-4 * std::sqrt(points.dimensions() / rows)));
  }
}

}  // namespace hetcov
