// k-means on the rows of X within each type. The graph plays no part, and rows are never normalised.
#include <fmt/format.h>

#include <hetcov/core/error.hpp>

#include "methods/grouping.hpp"
#include "methods/spectral_methods.hpp"

namespace hetcov {

Clustering cluster_cov(const Problem& problem, const ClusteringOptions& options) {
  const Grouping grouping(problem, options, /*by_type=*/true);
  const SparseMatrix X = covariate_matrix(problem.network(), options.covariate_scaling);
  if (std::int64_t{X.rows()} * X.cols > 1'000'000'000) {
    throw InputError(fmt::format(
        "cov holds X as a dense matrix of at most 10⁹ entries, and this one is {} × {}", X.rows(), X.cols));
  }
  std::vector<Points> groups;
  for (const auto& nodes : grouping.nodes()) {
    const Points& points = groups.emplace_back(static_cast<int>(nodes.size()), std::max(X.cols, 1));
    for (int at = 0; at < points.count(); ++at) {
      for (auto entry = X.offsets[nodes[at]]; entry < X.offsets[nodes[at] + 1]; ++entry) {
        points(at, X.indices[entry]) = static_cast<float>(X.value(entry));
      }
    }
  }
  Grouping::Result result = grouping.cluster(std::move(groups));
  result.points.clear();  // The caller has X already.
  return grouping.describe(result);
}

}  // namespace hetcov
