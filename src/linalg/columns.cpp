#include "linalg/columns.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/each.hpp"
#include "core/random.hpp"

namespace hetcov {
namespace {

void accumulate_row(const Matrix& from, int from_row, Matrix& to, int to_row, std::size_t first_col) {
  for (int col = 0; col < from.cols(); ++col) to(to_row, first_col + col) += from(from_row, col);
}

// As project_out, but leaves the components that are below 1e-14 of every vector. In Lanczos's method most
// are, so this halves the passes over the basis.
Matrix project_out_notable(ColumnSpan block, ColumnSpan basis) {
  Matrix components = inner_products(block, basis);
  const std::vector<double> floors =
      each(block, [](const Vector& x) { return 1e-14 * std::sqrt(dot(x, x)); });
  Matrix notable(components.rows(), components.cols());
  Columns vectors;
  vectors.reserve(basis.size());
  for (int i = 0; i < components.cols(); ++i) {
    bool is_notable = false;
    for (int j = 0; j < components.rows(); ++j) {
      notable(j, vectors.size()) = components(j, i);
      is_notable = is_notable || std::abs(components(j, i)) > floors[j];
    }
    if (is_notable) vectors.push_back(basis[i]);
  }
  add_combinations(block, -1, notable, vectors);
  return components;
}

}  // namespace

double squared_row_norm(const Matrix& matrix, int row) {
  double sum = 0;
  for (int col = 0; col < matrix.cols(); ++col) sum += matrix(row, col) * matrix(row, col);
  return sum;
}

Columns zero_columns(int size, std::size_t count) {
  Columns columns;
  columns.reserve(count);
  while (columns.size() < count) columns.emplace_back(size);
  return columns;
}

Vector constant_vector(int size, double value) {
  Vector x(size);
  std::fill_n(x.data(), size, value);
  return x;
}

Vector random_vector(int size, RandomStream& random) {
  Vector x(size);
  std::generate_n(x.data(), size, [&] { return 2 * random.uniform() - 1; });
  return x;
}

Matrix as_rows(ColumnSpan vectors) {
  Matrix rows(static_cast<int>(vectors.size()), vectors.front().size());
  for (int j = 0; j < rows.rows(); ++j) std::copy_n(vectors[j].data(), rows.cols(), &rows(j, 0));
  return rows;
}

double sum_of(const Vector& x) {
  return std::accumulate(x.data(), x.data() + x.size(), 0.0);
}

Vector copy_of(const Vector& x) {
  Vector copy(x.size());
  std::copy_n(x.data(), x.size(), copy.data());
  return copy;
}

Columns combinations(const Matrix& coefficients, int count, ColumnSpan basis) {
  Columns block = zero_columns(basis.front().size(), count);
  add_combinations(block, 1, coefficients, basis);
  return block;
}

Matrix project_out(ColumnSpan block, ColumnSpan basis) {
  Matrix components = inner_products(block, basis);
  add_combinations(block, -1, components, basis);
  return components;
}

// Classical Gram-Schmidt on the whole block, twice. A vector that loses a digit of its length in a pass has
// lost that digit of orthogonality too, and takes another pass alone.
Matrix extend_orthonormal(Columns& basis, Columns block, double scale, std::size_t recent) {
  const std::size_t old_size = basis.size();
  const int count = static_cast<int>(block.size());
  Matrix coordinates(count, static_cast<int>(old_size) + count);
  const Matrix first = project_out(block, ColumnSpan(basis).subspan(recent));
  const Matrix second = project_out_notable(block, basis);
  for (int j = 0; j < count; ++j) {
    accumulate_row(first, j, coordinates, j, recent);
    accumulate_row(second, j, coordinates, j, 0);
    const ColumnSpan x(&block[j], 1);
    const Matrix among_new = project_out(x, ColumnSpan(basis).subspan(old_size));
    accumulate_row(among_new, 0, coordinates, j, old_size);

    double remainder = dot(x[0], x[0]);
    double removed = squared_row_norm(second, j) + squared_row_norm(among_new, 0);
    const double negligible = 1e-26 * std::max(scale * scale, remainder + squared_row_norm(coordinates, j));
    while (remainder > negligible && removed > 100 * remainder) {
      const Matrix again = project_out(x, basis);
      accumulate_row(again, 0, coordinates, j, 0);
      removed = squared_row_norm(again, 0);
      remainder = dot(x[0], x[0]);
    }
    if (!(remainder > negligible) || std::ssize(basis) == x[0].size()) continue;
    coordinates(j, basis.size()) = std::sqrt(remainder);
    scale_and_add(0, x[0], 1 / std::sqrt(remainder), x[0]);
    basis.push_back(x[0]);
  }
  return coordinates;
}

}  // namespace hetcov
