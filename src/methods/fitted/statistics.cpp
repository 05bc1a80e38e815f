#include "methods/fitted/statistics.hpp"

#include <cmath>

#include "core/random.hpp"
#include "core/sparse.hpp"
#include "linalg/columns.hpp"
#include "linalg/small_dense.hpp"

namespace hetcov {
namespace {

double row_length(const SparseMatrix& matrix, int row) {
  return static_cast<double>(matrix.offsets[row + 1] - matrix.offsets[row]);
}

// An eigenvalue at the edge of the noise converges slowly, and need not: the network and the samples get the
// same number of Lanczos steps, in which one that stands out has converged.
double largest_magnitude(int size, const std::function<void(const Vector&, const Vector&)>& add_product) {
  const int steps = std::min(40, size);
  RandomStream random(0, "largest magnitude");
  Vector present = random_vector(size, random), before(size);
  scale_and_add(0, before, 1 / std::sqrt(dot(present, present)), present);
  Matrix tridiagonal(steps, steps);
  double length = 0;
  for (int step = 0; step < steps; ++step) {
    scale_and_add(0, present, -length, before);
    add_product(present, before);
    tridiagonal(step, step) = dot(present, before);
    scale_and_add(-tridiagonal(step, step), present, 1, before);
    length = std::sqrt(dot(before, before));
    if (length < 1e-10 || step + 1 == steps) break;
    tridiagonal(step, step + 1) = tridiagonal(step + 1, step) = length;
    scale_and_add(0, present, 1 / length, before);
    std::swap(present, before);
  }
  const std::vector<double> values = diagonalise(tridiagonal).values;
  return std::max(values.front(), -values.back());
}

/// The largest magnitude of xᵀRᵀGRx over unit vectors x, relative to the mean square of a column of R, which
/// is `values` less the means of the blocks. `spread` multiplies by the symmetric G.
template <class Spread>
double leading_residual(const BlockedNetwork& input, const SparseMatrix& values, Spread spread) {
  std::vector<double> sizes(input.blocks);
  for (const int block : input.block_of) ++sizes[block];
  Matrix means(input.blocks, values.cols);
  double whole = 0;
  for_each_entry(values, [&](auto entry, int node, int column) {
    means(input.block_of[node], column) += values.value(entry) / sizes[input.block_of[node]];
    whole += std::pow(values.value(entry), 2);
  });
  double left = whole;
  for (int block = 0; block < input.blocks; ++block) left -= sizes[block] * squared_row_norm(means, block);
  if (left <= 1e-9 * whole) return NAN;

  const auto centred = [&](std::vector<double> scores) {
    std::vector<double> sums(input.blocks);
    for (int node = 0; node < scores.size(); ++node) sums[input.block_of[node]] += scores[node];
    for (int node = 0; node < scores.size(); ++node)
      scores[node] -= sums[input.block_of[node]] / sizes[input.block_of[node]];
    return scores;
  };
  const double leading = largest_magnitude(values.cols, [&](const Vector& x, const Vector& y) {
    std::vector<double> scores(values.rows());
    for_each_entry(
        values, [&](auto entry, int node, int column) { scores[node] += values.value(entry) * x[column]; });
    scores = centred(spread(centred(std::move(scores))));
    for_each_entry(
        values, [&](auto entry, int node, int column) { y[column] += values.value(entry) * scores[node]; });
  });
  return leading / (left / values.cols);
}

/// Each block's sum of degrees.
std::vector<double> volumes_of(const BlockedNetwork& input) {
  std::vector<double> volumes(input.blocks, 1e-100);
  for (int node = 0; node < input.block_of.size(); ++node)
    volumes[input.block_of[node]] += row_length(input.network.adjacency, node);
  return volumes;
}

/// The edges between each two blocks, counted from both ends.
SparseMatrix edges_between_blocks(const BlockedNetwork& input) {
  const SparseMatrix& adjacency = input.network.adjacency;
  std::vector<std::vector<int>> members(input.blocks);
  for (int node = 0; node < adjacency.rows(); ++node) members[input.block_of[node]].push_back(node);
  RowSums rows(input.blocks);
  for (const std::vector<int>& nodes : members) {
    for (const int node : nodes) {
      for (auto entry = adjacency.offsets[node]; entry < adjacency.offsets[node + 1]; ++entry)
        rows.add(input.block_of[adjacency.indices[entry]], 1);
    }
    rows.end_row();
  }
  return rows.finish();
}

}  // namespace

// Nodes without an edge are left out, since a list of edges leaves them out too.
double degree_spread(const BlockedNetwork& input) {
  double count = 0, sum = 0, squares = 0;
  for (int node = 0; node < input.network.node_count(); ++node) {
    if (const double degree = row_length(input.network.adjacency, node); degree > 0)
      ++count, sum += std::sqrt(degree), squares += degree;
  }
  return std::sqrt(std::max(squares * count - sum * sum, 0.0)) / sum;
}

// A triangle counts for 1 / √(the product of its corners' degrees), or those among the hubs would drown the
// rest. It is found once, from its corner of least degree. With the edges between the blocks rewired at
// random, the sum has about the mean tr(W³) / 6, for W(a, b) = edges(a, b) × Σ d(d − 1)/√d over a / (a's
// volume)².
double excess_triangles(const BlockedNetwork& input) {
  const SparseMatrix& adjacency = input.network.adjacency;
  const auto rank = [&](int node) { return std::pair(row_length(adjacency, node), node); };
  std::vector<std::vector<int>> higher(adjacency.rows());
  for_each_entry(adjacency, [&](auto, int node, int other) {
    if (rank(other) > rank(node)) higher[node].push_back(other);
  });
  std::vector<double> scales(adjacency.rows()), marks(scales), corners(input.blocks);
  for (int node = 0; node < adjacency.rows(); ++node) {
    const double degree = std::max(row_length(adjacency, node), 1.0);
    scales[node] = 1 / std::sqrt(degree);
    corners[input.block_of[node]] += degree * (degree - 1) * scales[node];
  }
  double triangles = 0;
  for (int node = 0; node < adjacency.rows(); ++node) {
    for (const int other : higher[node]) marks[other] = scales[other];
    for (const int other : higher[node]) {
      double thirds = 0;
      for (const int third : higher[other]) thirds += marks[third];
      triangles += scales[node] * scales[other] * thirds;
    }
    for (const int other : higher[node]) marks[other] = 0;
  }

  const SparseMatrix between = edges_between_blocks(input);
  const std::vector<double> volumes = volumes_of(input);
  for (int block = 0; block < input.blocks; ++block) corners[block] /= volumes[block] * volumes[block];
  double expected = 0;
  for (int a = 0; a < input.blocks; ++a) {
    std::vector<double> to_a(input.blocks);
    for (auto entry = between.offsets[a]; entry < between.offsets[a + 1]; ++entry)
      to_a[between.indices[entry]] = between.value(entry) * corners[between.indices[entry]];
    for (int b = 0; b < input.blocks; ++b) {
      for (auto entry = between.offsets[b]; to_a[b] > 0 && entry < between.offsets[b + 1]; ++entry)
        expected += corners[a] * to_a[b] * between.value(entry) * to_a[between.indices[entry]] / 6;
    }
  }
  return triangles / expected;
}

double reciprocity(const BlockedNetwork& input) {
  if (!input.network.directed) return NAN;
  const auto arcs = static_cast<double>(summed_layers(input.network.layers, false).entries());
  return 2 - static_cast<double>(input.network.adjacency.entries()) / arcs;
}

// Of S(A − E)S, where Eᵢⱼ = dᵢdⱼ × (the edges between the blocks) / (the product of their degrees), and S is
// diagonal with (dᵢ + the mean degree)^−½, so that hubs do not have eigenvalues of their own.
double residual_eigenvalue(const BlockedNetwork& input) {
  const SparseMatrix& adjacency = input.network.adjacency;
  const int nodes = adjacency.rows();
  if (adjacency.entries() == 0) return NAN;
  const SparseMatrix between = edges_between_blocks(input);
  const std::vector<double> volumes = volumes_of(input);
  std::vector<double> scales(nodes), shares(nodes), scaled(nodes);
  for (int node = 0; node < nodes; ++node) {
    scales[node] =
        1 / std::sqrt(row_length(adjacency, node) + static_cast<double>(adjacency.entries()) / nodes);
    shares[node] = row_length(adjacency, node) / volumes[input.block_of[node]];
  }
  return largest_magnitude(nodes, [&](const Vector& x, const Vector& y) {
    std::vector<double> sums(input.blocks), expected(input.blocks);
    for (int node = 0; node < nodes; ++node)
      sums[input.block_of[node]] += shares[node] * (scaled[node] = scales[node] * x[node]);
    for_each_entry(between, [&](auto entry, int a, int b) { expected[a] += between.value(entry) * sums[b]; });
    for (int node = 0; node < nodes; ++node) {
      double sum = -shares[node] * expected[input.block_of[node]];
      for (auto entry = adjacency.offsets[node]; entry < adjacency.offsets[node + 1]; ++entry)
        sum += scaled[adjacency.indices[entry]];
      y[node] += scales[node] * sum;
    }
  });
}

double leading_variance(const BlockedNetwork& input, const SparseMatrix& values) {
  return values.cols < 2 ? NAN : leading_residual(input, values, std::identity());
}

double covariance_along_edges(const BlockedNetwork& input, const SparseMatrix& values) {
  const SparseMatrix& adjacency = input.network.adjacency;
  if (values.cols == 0) return NAN;
  return leading_residual(input, values, [&](const std::vector<double>& scores) {
    std::vector<double> sums(scores.size());
    for_each_entry(adjacency, [&](auto, int node, int other) { sums[node] += scores[other]; });
    for (double& sum : sums) sum *= adjacency.rows() / static_cast<double>(adjacency.entries() + 1);
    return sums;
  });
}

SparseMatrix standardised_columns(const Network& network) {
  const Matrix& values = network.covariates.values;
  Matrix counts(network.type_count(), values.cols()), means = counts, squares = counts;
  for (int node = 0; node < values.rows(); ++node) {
    for (int type = network.types[node], column = 0; column < values.cols(); ++column) {
      if (std::isnan(values(node, column))) continue;
      const double before = values(node, column) - means(type, column);
      means(type, column) += before / ++counts(type, column);
      squares(type, column) += before * (values(node, column) - means(type, column));
    }
  }
  SparseMatrix standardised{.cols = values.cols(), .indices = {}, .values = {}};
  for (int node = 0; node < values.rows(); ++node) {
    for (int type = network.types[node], column = 0; column < values.cols(); ++column) {
      const double score = (values(node, column) - means(type, column)) /
                           std::sqrt(squares(type, column) / counts(type, column));
      if (std::isfinite(score)) standardised.indices.push_back(column), standardised.values.push_back(score);
    }
    standardised.offsets.push_back(std::ssize(standardised.indices));
  }
  return standardised;
}

SparseMatrix present_words(const Network& network) {
  SparseMatrix words = network.covariates.features;
  for (double& value : words.values) value = value != 0 ? 1 : 0;
  return words;
}

}  // namespace hetcov
