// Dense enough graphs at one bit an entry.
#pragma once

#include "linalg/columns.hpp"

namespace hetcov {

/// A square 0/1 matrix. A product looks up the sum for four columns at once in a
/// table of 16 that is held in registers (the method of the Four Russians). It needs AVX-512.
class BitMatrix {
 public:
  /// Whether this CPU multiplies by the matrix faster as bits than as indices.
  static bool suits(const SparseMatrix& matrix);
  explicit BitMatrix(const SparseMatrix& matrix);

  /// x ← diag(left) · matrix · diag(right) · x, without `right` if that is null.
  void multiply(const Vector& left, const Vector* right, const Vector& x) const;

 private:
  int words_;  ///< Per row. Word w of the 64 rows from 64·g lies at (g · words + w) · 64.
  std::shared_ptr<std::uint64_t> bits_;
};

}  // namespace hetcov
