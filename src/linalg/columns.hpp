// Tall matrices as lists of long vectors, so that a basis grows and is shared without copying.
// Coefficients are ordinary matrices with one row for each combination.
#pragma once

#include <functional>
#include <hetcov/core/matrix.hpp>
#include <span>
#include <vector>

#include "linalg/aligned_array.hpp"

namespace hetcov {

class RandomStream;

/// A handle: copies share their values. Zeros follow the last value up to a multiple of `padding`.
class Vector {
 public:
  static constexpr int padding = 8;

  explicit Vector(int size)
      : size_(size), values_(aligned_array<double>(round_up<std::size_t>(size, padding), Fill::zeros)) {}

  int size() const { return size_; }
  double* data() const { return values_.get(); }
  double& operator[](int index) const { return values_.get()[index]; }

 private:
  int size_;
  std::shared_ptr<double> values_;
};

using Columns = std::vector<Vector>;
using ColumnSpan = std::span<const Vector>;

/// diag(row_scale) · matrix, as one factor of a product.
struct SparseFactor {
  const SparseMatrix* matrix;
  const double* row_scale = nullptr;
};

/// A symmetric matrix, known by its products with a block of vectors.
struct LinearOperator {
  int size = 0;
  double cost = 0;  ///< Roughly the multiplications in one product; it bounds the patience of solvers.
  std::function<Columns(ColumnSpan)> apply;
  /// If it is a product of sparse matrices: those, in the order in which they apply after diag(scale).
  /// `apply` holds the scales.
  std::vector<SparseFactor> factors = {};
  const double* scale = nullptr;
};

Columns zero_columns(int size, std::size_t count);
Vector constant_vector(int size, double value);
Vector random_vector(int size, RandomStream& random);
Vector copy_of(const Vector& x);

/// Short vectors as the rows of a matrix.
Matrix as_rows(ColumnSpan vectors);

double squared_row_norm(const Matrix& matrix, int row);
double sum_of(const Vector& x);
double dot(const Vector& x, const Vector& y);

/// y ← a·x + b·y.
void scale_and_add(double a, const Vector& x, double b, const Vector& y);

/// Entry (j, i) is block[j] · basis[i].
Matrix inner_products(ColumnSpan block, ColumnSpan basis);

/// block[j] += factor · Σᵢ coefficients(j, i) · basis[i]. Further rows of `coefficients` are ignored.
void add_combinations(ColumnSpan block, double factor, const Matrix& coefficients, ColumnSpan basis);

/// The combinations of the basis that the first `count` rows give.
Columns combinations(const Matrix& coefficients, int count, ColumnSpan basis);

/// Removes from the block its components along an orthonormal basis, and returns them.
Matrix project_out(ColumnSpan block, ColumnSpan basis);

/// Appends to an orthonormal basis what is new in the block, which it consumes, and returns the block's
/// coordinates. A remainder below 1e-13 of max(scale, the vector's length) is rounding and is dropped.
/// The caller may know that, but for rounding, the block is orthogonal to the vectors before `recent`.
Matrix extend_orthonormal(Columns& basis, Columns block, double scale = 0, std::size_t recent = 0);

}  // namespace hetcov
