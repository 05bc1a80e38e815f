// Graphs so large that one vector exceeds the cache.
#pragma once

#include "linalg/columns.hpp"

namespace hetcov {

/// A square 0/1 matrix, cut into tiles whose pieces of input and output stay in the second-level cache. An
/// entry is its row and column within its tile, 16 bits each.
class TiledMatrix {
 public:
  static bool suits(const SparseMatrix& matrix);
  explicit TiledMatrix(const SparseMatrix& matrix);

  /// x ← diag(left) · matrixᵀ · diag(right) · x, without `right` if that is null.
  void multiply(const Vector& left, const Vector* right, const Vector& x) const;

 private:
  struct Entry {
    std::uint16_t row, col;
  };
  static constexpr int side = 1 << 15;

  int size_;
  std::vector<std::vector<std::int64_t>>
      offsets_;  ///< For each band of rows, where each of its tiles starts.
  std::shared_ptr<Entry> entries_;
};

}  // namespace hetcov
