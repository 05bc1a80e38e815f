// The entries of a sparse matrix in the order of a file, repeats included.
#pragma once

#include <algorithm>
#include <vector>

namespace hetcov {

struct Entries {
  std::vector<int> rows;
  std::vector<int> cols;
  std::vector<double> values;  ///< Empty if the file gives none.

  void add(int row, int col) {
    rows.push_back(row);
    cols.push_back(col);
  }
  void add(int row, int col, double value) {
    add(row, col);
    values.push_back(value);
  }
  bool has_negatives() const {
    return std::ranges::any_of(values, [](double value) { return value < 0; });
  }
};

}  // namespace hetcov
