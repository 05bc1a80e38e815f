// Walking over sparse matrices, and building them from others.
#pragma once

#include <hetcov/core/matrix.hpp>
#include <vector>

namespace hetcov {

/// Calls action(entry, row, column) for each entry.
template <class Action>
void for_each_entry(const SparseMatrix& matrix, Action action) {
  for (int row = 0; row < matrix.rows(); ++row) {
    for (auto entry = matrix.offsets[row]; entry < matrix.offsets[row + 1]; ++entry)
      action(entry, row, matrix.indices[entry]);
  }
}

/// Its rows come out sorted, whether or not the matrix's are.
SparseMatrix transpose(const SparseMatrix& matrix);

/// Gathers a matrix row by row, from entries in any order. Those in one place add up.
class RowSums {
 public:
  explicit RowSums(int cols) : sums_(cols) {}

  void add(int col, double value);
  void end_row();
  /// Without values if they are all 1.
  SparseMatrix finish();

 private:
  std::vector<double> sums_;
  std::vector<int> touched_;
  SparseMatrix matrix_;
};

}  // namespace hetcov
