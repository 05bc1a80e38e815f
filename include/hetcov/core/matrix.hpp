// Plain containers for matrices, so that the public headers need no linear algebra library.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace hetcov {

/// A dense matrix, stored row after row.
class Matrix {
 public:
  Matrix() = default;
  Matrix(int rows, int cols, double value = 0)
      : rows_(rows), cols_(cols), values_(static_cast<std::size_t>(rows) * cols, value) {}

  int rows() const { return rows_; }
  int cols() const { return cols_; }
  double* data() { return values_.data(); }
  const double* data() const { return values_.data(); }
  double& operator()(int row, int col) { return values_[static_cast<std::size_t>(row) * cols_ + col]; }
  double operator()(int row, int col) const { return values_[static_cast<std::size_t>(row) * cols_ + col]; }
  bool operator==(const Matrix&) const = default;

 private:
  int rows_ = 0;
  int cols_ = 0;
  std::vector<double> values_;
};

/// Compressed sparse rows. Row i holds the entries offsets[i] to offsets[i + 1] - 1, by ascending column.
struct SparseMatrix {
  int cols = 0;
  std::vector<std::int64_t> offsets = {0};
  std::vector<int> indices;
  std::vector<double> values;  ///< Empty when every entry is 1.

  int rows() const { return static_cast<int>(offsets.size()) - 1; }
  std::int64_t entries() const { return offsets.back(); }
  double value(std::int64_t entry) const { return values.empty() ? 1.0 : values[entry]; }
  bool operator==(const SparseMatrix&) const = default;
};

}  // namespace hetcov
