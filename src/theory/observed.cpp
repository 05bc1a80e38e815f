// What the theorems bound, on one network, with plain rows as they assume.
// The population eigenvectors are taken to be 𝒰 = Z·W^(−1/2), as Lemma 1 gives them up to a rotation.
#include <algorithm>
#include <cmath>

#include "methods/grouping.hpp"
#include "theory/population.hpp"
#include "theory/theory.hpp"

namespace hetcov {
namespace {

double spectral_norm(const LinearOperator& op) {
  const double largest = leading_eigenpairs(op, 1).values[0];
  return std::max(largest, leading_eigenpairs(weighted_sum(op, -2, op), 1).values[0]);
}

// The orthogonal matrix nearest to C, from the eigenpairs of CᵀC. Where C is singular any completion is as
// near.
Matrix nearest_rotation(const Matrix& C) {
  const int k = C.rows();
  const SmallEigenpairs right = diagonalise(multiply(transpose(C), C));
  const Matrix images = multiply(right.vectors, transpose(C));
  Columns left;
  for (int j = 0; j < k; ++j) {
    const Vector image(k);
    for (int i = 0; i < k; ++i) image[i] = images(j, i);
    extend_orthonormal(left, {image}, 1);
    for (int axis = 0; std::ssize(left) <= j; ++axis) {
      const Vector unit(k);
      unit[axis] = 1;
      extend_orthonormal(left, {unit});
    }
  }
  return multiply(transpose(as_rows(left)), right.vectors);
}

// Definition 1: a node is misclustered if its cluster's centroid lies nearer to another block's population
// centroid, e_b / √n_b, than to its own block's.
double misclustered_share(const Columns& rotated, const std::vector<int>& nodes, const Labels& found,
                          const Labels& truth, const std::vector<int>& sizes, int first_block) {
  const int K = static_cast<int>(sizes.size());
  Matrix sums(K, K);
  std::vector<double> members(K);
  for (const int node : nodes) {
    ++members[found[node]];
    for (int b = 0; b < K; ++b) sums(found[node], b) += rotated[first_block + b][node];
  }
  // The squared distance, less the centroid's own squared length.
  const auto distance = [&](int cluster, int b) {
    return 1.0 / sizes[b] - 2 * sums(cluster, b) / members[cluster] / std::sqrt(sizes[b]);
  };
  const auto wrong = std::ranges::count_if(nodes, [&](int node) {
    for (int b = 0; b < K; ++b) {
      if (distance(found[node], b) < distance(found[node], truth[node])) return true;
    }
    return false;
  });
  return static_cast<double>(wrong) / nodes.size();
}

}  // namespace

TheoryObserved observe_theory(const Blockmodel& model, const Sample& sample, const ClusteringOptions& options,
                              std::uint64_t seed) {
  const Population population(model, options);
  const int k = model.P.rows();
  const CovariateTerm covariates(covariate_matrix(sample.network));
  const LinearOperator graph = graph_term(sample.network.adjacency, options), outer = covariates.outer();
  const LinearOperator observed = weighted_sum(graph, population.alpha, outer),
                       expected = population.as_operator();

  TheoryObserved result;
  result.deviation = spectral_norm(weighted_sum(observed, -1, expected));

  const LeadingEigenpairs pairs = leading_eigenpairs(observed, k);
  const ColumnSpan U = pairs.basis.vectors().first(k);
  const Columns targets = population.indicators();
  const Columns rotated = combinations(nearest_rotation(inner_products(targets, U)), k, U);
  for (int j = 0; j < k; ++j) {
    scale_and_add(-1, rotated[j], 1, targets[j]);
    result.eigenvector_distance =
        std::hypot(result.eigenvector_distance, std::sqrt(dot(targets[j], targets[j])));
  }

  const Grouping grouping({sample.network, model.communities(), seed}, options, /*by_type=*/true);
  const Labels found = grouping.cluster(gather_groups(U, grouping.nodes())).labels;
  for (int type = 0, first_block = 0; type < std::ssize(model.sizes);
       first_block += static_cast<int>(model.sizes[type++].size())) {
    result.misclustering.push_back(misclustered_share(rotated, grouping.nodes()[type], found, sample.labels,
                                                      model.sizes[type], first_block));
  }
  return result;
}

}  // namespace hetcov
