#include "spectral/operators.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/parallel.hpp"
#include "linalg/bit_matrix.hpp"
#include "linalg/sparse_product.hpp"
#include "linalg/tiled_matrix.hpp"

namespace hetcov {
namespace {

// A value x enters X as (x − centre) · factor.
struct Standardisation {
  double centre = 0;
  double factor = 1;
};

Standardisation standardisation(const Matrix& values, int col) {
  double count = 0, mean = 0, squares = 0;  // Welford's sums, which are exact for a constant column.
  for (int node = 0; node < values.rows(); ++node) {
    const double value = values(node, col);
    if (std::isnan(value)) continue;
    const double step = value - mean;
    mean += step / ++count;
    squares += step * (value - mean);
  }
  return {mean, squares > 0 ? std::sqrt(count / squares) : 0};
}

void drop_empty_columns(SparseMatrix& matrix) {
  std::vector<int> place(matrix.cols + 1);
  for (const int col : matrix.indices) place[col] = 1;
  std::exclusive_scan(place.begin(), place.end(), place.begin(), 0);
  for (int& col : matrix.indices) col = place[col];
  matrix.cols = place.back();
}

}  // namespace

Vector degrees(const SparseMatrix& adjacency) {
  Vector degree(adjacency.rows());
  for (int node = 0; node < degree.size(); ++node) {
    const auto begin = adjacency.offsets[node], end = adjacency.offsets[node + 1];
    degree[node] = adjacency.values.empty() ? static_cast<double>(end - begin)
                                            : std::accumulate(adjacency.values.begin() + begin,
                                                              adjacency.values.begin() + end, 0.0);
  }
  return degree;
}

Vector degree_scaling(const SparseMatrix& adjacency, std::optional<double> tau) {
  Vector scaling = degrees(adjacency);
  const double shift = tau.value_or(sum_of(scaling) / scaling.size());
  for (double& value : std::span(scaling.data(), scaling.size()))
    value = value + shift > 0 ? 1 / std::sqrt(value + shift) : 0;
  return scaling;
}

LinearOperator scaled_adjacency(const SparseMatrix& adjacency, const Vector& root, bool twice) {
  const Vector square = copy_of(root);
  for (int node = 0; node < square.size(); ++node) square[node] *= root[node];

  const auto by_indices = [=, &adjacency](ColumnSpan block) {
    const SparseFactor last{&adjacency, root.data()};
    return twice ? sparse_product({{&adjacency, square.data()}, last}, block, root.data())
                 : sparse_product({last}, block, root.data());
  };
  const auto in_place = [=](const auto& packed, ColumnSpan block) {
    Columns products;
    for (const Vector& x : block) products.push_back(copy_of(x));
    packed.multiply(twice ? square : root, &root, products);
    if (twice) packed.multiply(root, nullptr, products);
    return products;
  };

  LinearOperator op{adjacency.rows(), (twice ? 2.0 : 1.0) * adjacency.entries(), by_indices};
  if (twice) op.factors.push_back({&adjacency, square.data()});
  op.factors.push_back({&adjacency, root.data()});
  op.scale = root.data();
  if (BitMatrix::suits(adjacency)) {
    op.apply = [=, bits = BitMatrix(adjacency)](ColumnSpan block) { return in_place(bits, block); };
  } else if (TiledMatrix::suits(adjacency)) {
    op.apply = [=, tiles = TiledMatrix(adjacency)](ColumnSpan block) {
      return block.size() <= 4 ? in_place(tiles, block) : by_indices(block);
    };
  }
  return op;
}

LinearOperator graph_term(const SparseMatrix& adjacency, const ClusteringOptions& options) {
  return scaled_adjacency(adjacency, degree_scaling(adjacency, options.tau),
                          options.graph_operator == GraphOperator::general);
}

// The noise in L has a norm of about 2·√s, where s is the sum of a row's squares, averaged over the rows in
// proportion to itself. The margin covers the terms of order 1 / degree.
double graph_noise(const SparseMatrix& adjacency, const ClusteringOptions& options) {
  constexpr double margin = 1.1;
  const Vector root = degree_scaling(adjacency, options.tau);
  const Vector sums(adjacency.rows());
  for_each_chunk(adjacency.rows(), [&](int, int begin, int end) {
    for (int node = begin; node < end; ++node) {
      double sum = 0;
      for (auto entry = adjacency.offsets[node]; entry < adjacency.offsets[node + 1]; ++entry)
        sum += std::pow(root[node] * adjacency.value(entry) * root[adjacency.indices[entry]], 2);
      sums[node] = sum;
    }
  });
  const double square = adjacency.entries() > 0 ? margin * 4 * dot(sums, sums) / sum_of(sums) : 0;
  return options.graph_operator == GraphOperator::general ? square : std::sqrt(square);
}

SparseMatrix covariate_matrix(const Network& network, CovariateScaling scaling) {
  const Matrix& values = network.covariates.values;
  const SparseMatrix& features = network.covariates.features;
  std::vector<Standardisation> rules(values.cols());
  for (int col = 0; col < values.cols(); ++col) {
    if (scaling != CovariateScaling::raw &&
        network.covariates.columns[col].kind == CovariateColumn::Kind::continuous) {
      rules[col] = standardisation(values, col);
    }
  }
  SparseMatrix X;
  X.cols = values.cols() + features.cols;
  const auto add = [&](int col, double value) {
    if (value == 0 || std::isnan(value)) return;
    X.indices.push_back(col);
    X.values.push_back(value);
  };
  for (int node = 0; node < network.node_count(); ++node) {
    for (int col = 0; col < values.cols(); ++col)
      add(col, (values(node, col) - rules[col].centre) * rules[col].factor);
    if (features.rows() > 0) {
      for (auto entry = features.offsets[node]; entry < features.offsets[node + 1]; ++entry) {
        add(values.cols() + features.indices[entry], features.value(entry));
      }
    }
    X.offsets.push_back(std::ssize(X.indices));
  }
  if (std::ranges::all_of(X.values, [](double value) { return value == 1; }))
    X.values = std::vector<double>();
  drop_empty_columns(X);
  return X;
}

CovariateTerm::CovariateTerm(SparseMatrix X) : X_(std::move(X)), transposed_(transpose(X_)) {}

Columns CovariateTerm::columns() const {
  Columns columns = zero_columns(X_.rows(), width());
  for (int col = 0; col < width(); ++col) {
    for (auto entry = transposed_.offsets[col]; entry < transposed_.offsets[col + 1]; ++entry) {
      columns[col][transposed_.indices[entry]] = transposed_.value(entry);
    }
  }
  return columns;
}

LinearOperator CovariateTerm::outer() const {
  return {X_.rows(),
          2.0 * X_.entries(),
          [this](ColumnSpan block) { return sparse_product({{&transposed_}, {&X_}}, block); },
          {{&transposed_}, {&X_}}};
}

LinearOperator CovariateTerm::inner() const {
  return {width(), 2.0 * X_.entries(),
          [this](ColumnSpan block) { return sparse_product({{&X_}, {&transposed_}}, block); }};
}

LinearOperator weighted_sum(const LinearOperator& a, double weight, const LinearOperator& b) {
  if (weight == 0) return a;
  return {a.size, a.cost + b.cost, [&a, weight, &b](ColumnSpan block) {
            Columns sums = a.apply(block);
            const Columns terms = b.apply(block);
            for (std::size_t j = 0; j < sums.size(); ++j) scale_and_add(weight, terms[j], 1, sums[j]);
            return sums;
          }};
}

}  // namespace hetcov
