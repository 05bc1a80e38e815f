// Dense enough graphs at one bit an entry.
#pragma once

#include "linalg/columns.hpp"

namespace hetcov {

/// A square 0/1 matrix. A product looks up the sum for several columns at once in a table of all their
/// subsets (the method of the Four Russians): for four columns in registers with AVX-512, else for eight in
/// the first-level cache.
class BitMatrix {
 public:
  static constexpr int most_rows = 2048;  ///< With more, the bits leave the cache.

  /// Whether this CPU multiplies by the matrix faster as bits than as indices.
  static bool suits(const SparseMatrix& matrix);
  explicit BitMatrix(const SparseMatrix& matrix);

  /// x ← diag(left) · matrix · diag(right) · x for each x of the block, without `right` if that is null.
  void multiply(const Vector& left, const Vector* right, ColumnSpan block) const;

 private:
  int words_;  ///< Per row. Word w of the 64 rows from 64·g lies at (g · words + w) · 64.
  std::shared_ptr<std::uint64_t> bits_;
};

}  // namespace hetcov
