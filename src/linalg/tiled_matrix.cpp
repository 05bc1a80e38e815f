#include "linalg/tiled_matrix.hpp"

#include <algorithm>
#include <numeric>

#include "core/parallel.hpp"

namespace hetcov {

bool TiledMatrix::suits(const SparseMatrix& matrix) {
  return matrix.values.empty() && matrix.rows() > 4 * side;
}

TiledMatrix::TiledMatrix(const SparseMatrix& matrix)
    : size_(matrix.rows()),
      offsets_((size_ - 1) / side + 1),
      entries_(aligned_array<Entry>(matrix.entries(), Fill::none)) {
  parallel_for(static_cast<int>(offsets_.size()), [&](int band) {
    const int first = band * side, rows = std::min(side, size_ - first);
    std::vector<std::int64_t> next((size_ - 1) / side + 2);
    next[0] = matrix.offsets[first];
    for (auto entry = next[0]; entry < matrix.offsets[first + rows]; ++entry)
      ++next[matrix.indices[entry] / side + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    offsets_[band] = next;
    for (int row = 0; row < rows; ++row) {
      for (auto entry = matrix.offsets[first + row]; entry < matrix.offsets[first + row + 1]; ++entry) {
        const int col = matrix.indices[entry];
        entries_.get()[next[col / side]++] = {static_cast<std::uint16_t>(row),
                                              static_cast<std::uint16_t>(col % side)};
      }
    }
  });
}

void TiledMatrix::multiply(const Vector& left, const Vector* right, const Vector& x) const {
  const auto input = aligned_array<double>(size_, Fill::none);
  for_each_chunk(size_, [&](int, int begin, int end) {
    for (int row = begin; row < end; ++row) input.get()[row] = right ? (*right)[row] * x[row] : x[row];
  });
  parallel_for(static_cast<int>(offsets_.size()), [&](int band) {
    const int first = band * side, rows = std::min(side, size_ - first);
    double* sums = x.data() + first;
    std::fill_n(sums, rows, 0.0);
    // Read transposed, a tile takes its input in order, and no sum waits for the one before.
    for (std::size_t tile = 0; tile < offsets_.size(); ++tile) {
      const double* piece = input.get() + tile * side;
      const Entry* end = entries_.get() + offsets_[tile][band + 1];
#pragma GCC unroll 4
      for (const Entry* entry = entries_.get() + offsets_[tile][band]; entry < end; ++entry)
        sums[entry->col] += piece[entry->row];
    }
    for (int row = 0; row < rows; ++row) sums[row] *= left[first + row];
  });
}

}  // namespace hetcov
