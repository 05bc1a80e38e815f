#include "methods/fitted/statistics.hpp"

#include <cmath>
#include <numeric>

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

/// The rows of a matrix, less the means of their blocks.
struct Residuals {
  Residuals(const BlockedNetwork& input, const SparseMatrix& values)
      : sizes(input.blocks), means(input.blocks, values.cols) {
    for (const int block : input.block_of) ++sizes[block];
    for_each_entry(values, [&](auto entry, int node, int column) {
      means(input.block_of[node], column) += values.value(entry) / sizes[input.block_of[node]];
      squares += std::pow(values.value(entry), 2);
    });
    const double whole = squares;
    for (int block = 0; block < input.blocks; ++block)
      squares -= sizes[block] * squared_row_norm(means, block);
    if (squares <= 1e-9 * whole) squares = NAN;
  }

  std::vector<double> sizes;
  Matrix means;
  double squares = 0;  ///< NaN if nothing is left.
};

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

// Each triangle is found once, from its corner of least degree.
double transitivity(const BlockedNetwork& input) {
  const SparseMatrix& adjacency = input.network.adjacency;
  const auto rank = [&](int node) { return std::pair(row_length(adjacency, node), node); };
  std::vector<std::vector<int>> higher(adjacency.rows());
  for_each_entry(adjacency, [&](auto, int node, int other) {
    if (rank(other) > rank(node)) higher[node].push_back(other);
  });
  std::vector<int> marked_by(adjacency.rows(), -1);
  double paths = 0;
  std::int64_t triangles = 0;
  for (int node = 0; node < adjacency.rows(); ++node) {
    paths += row_length(adjacency, node) * (row_length(adjacency, node) - 1) / 2;
    for (const int other : higher[node]) marked_by[other] = node;
    for (const int other : higher[node]) {
      for (const int third : higher[other]) triangles += marked_by[third] == node ? 1 : 0;
    }
  }
  return 3 * static_cast<double>(triangles) / std::max(paths, 1.0);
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
  std::vector<double> volumes(input.blocks, 1e-300), scales(nodes), shares(nodes), scaled(nodes);
  for (int node = 0; node < nodes; ++node) volumes[input.block_of[node]] += row_length(adjacency, node);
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
  if (values.cols < 2) return NAN;
  const Residuals residuals(input, values);
  if (std::isnan(residuals.squares)) return NAN;
  const double leading = largest_magnitude(values.cols, [&](const Vector& x, const Vector& y) {
    std::vector<double> scores(values.rows()), means(input.blocks);
    for_each_entry(
        values, [&](auto entry, int node, int column) { scores[node] += values.value(entry) * x[column]; });
    for (int node = 0; node < scores.size(); ++node)
      means[input.block_of[node]] += scores[node] / residuals.sizes[input.block_of[node]];
    for_each_entry(values, [&](auto entry, int node, int column) {
      y[column] += values.value(entry) * (scores[node] - means[input.block_of[node]]);
    });
  });
  return leading / (residuals.squares / values.cols);
}

// Σ (xᵢ − mₐ)·(xⱼ − m_b) over the edges, multiplied out so that the rows stay sparse.
double correlation_along_edges(const BlockedNetwork& input, const SparseMatrix& values) {
  const SparseMatrix& adjacency = input.network.adjacency;
  if (values.cols == 0) return NAN;
  const Residuals residuals(input, values);
  const auto times_row = [&](const double* dense, int node) {
    double sum = 0;
    for (auto entry = values.offsets[node]; entry < values.offsets[node + 1]; ++entry)
      sum += values.value(entry) * dense[values.indices[entry]];
    return sum;
  };
  const auto mean_of = [&](int block) {
    return residuals.means.data() + static_cast<std::size_t>(block) * values.cols;
  };
  double products = 0;
  std::vector<double> own(values.cols);
  for (int node = 0; node < adjacency.rows(); ++node) {
    for (auto entry = values.offsets[node]; entry < values.offsets[node + 1]; ++entry)
      own[values.indices[entry]] = values.value(entry);
    for (auto entry = adjacency.offsets[node]; entry < adjacency.offsets[node + 1]; ++entry) {
      const int other = adjacency.indices[entry];
      products += (other < node ? 2 * times_row(own.data(), other) : 0) -
                  2 * times_row(mean_of(input.block_of[other]), node);
    }
    for (auto entry = values.offsets[node]; entry < values.offsets[node + 1]; ++entry)
      own[values.indices[entry]] = 0;
  }
  const SparseMatrix between = edges_between_blocks(input);
  for_each_entry(between, [&](auto entry, int a, int b) {
    products +=
        between.value(entry) * std::inner_product(mean_of(a), mean_of(a) + values.cols, mean_of(b), 0.0);
  });
  return products / static_cast<double>(adjacency.entries()) / (residuals.squares / adjacency.rows());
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
