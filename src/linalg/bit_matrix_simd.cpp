#include <algorithm>
#include <stdexcept>

#include "linalg/bit_matrix.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linalg/bit_matrix_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hetcov::HWY_NAMESPACE {

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3

bool has_table_lookup() {
  return true;
}

// Highway has no lookup that ignores the high bits of its indices, hence the intrinsics. Their masked forms
// with a full mask are the same instructions, and spare a false warning of GCC 12.
void multiply_bits(const std::uint64_t* bits, int words, const double* left, const double* right, double* x,
                   int size) {
  // Table t holds the sums of the 16 subsets of x[4t], …, x[4t + 3].
  const int table_count = (size + 3) / 4;
  const auto storage = aligned_array<double>(16 * table_count, Fill::none);
  double* tables = storage.get();
  for (int at = 0; right && at < size; at += 8) {
    _mm512_store_pd(x + at, _mm512_load_pd(x + at) * _mm512_load_pd(right + at));
  }
  for (int t = 0; t < table_count; ++t) {
    __m512d low = _mm512_maskz_mov_pd(0b10101010, _mm512_set1_pd(x[4 * t]));
    low = _mm512_mask_add_pd(low, 0b11001100, low, _mm512_set1_pd(x[4 * t + 1]));
    low = _mm512_mask_add_pd(low, 0b11110000, low, _mm512_set1_pd(x[4 * t + 2]));
    _mm512_store_pd(tables + 16 * t, low);
    _mm512_store_pd(tables + 16 * t + 8, low + _mm512_set1_pd(x[4 * t + 3]));
  }
  for (int first_row = 0; first_row < size; first_row += 64) {
    __m512d sums[8] = {};
    for (int word = 0; word < words; ++word, bits += 64) {
      __m512i rows[8];
#pragma GCC unroll 8
      for (int v = 0; v < 8; ++v) rows[v] = _mm512_load_si512(bits + 8 * v);
      for (int t = 16 * word; t < std::min(16 * word + 16, table_count); ++t) {
        const __m512d low = _mm512_load_pd(tables + 16 * t);
        const __m512d high = _mm512_load_pd(tables + 16 * t + 8);
#pragma GCC unroll 8
        for (int v = 0; v < 8; ++v) {
          sums[v] += _mm512_permutex2var_pd(low, rows[v], high);
          rows[v] = _mm512_maskz_srli_epi64(0xff, rows[v], 4);
        }
      }
    }
#pragma GCC unroll 8
    for (int v = 0; v < 8; ++v) {
      const int at = first_row + 8 * v;
      if (at < size) _mm512_store_pd(x + at, sums[v] * _mm512_load_pd(left + at));
    }
  }
}

#else

bool has_table_lookup() {
  return false;
}

void multiply_bits(const std::uint64_t*, int, const double*, const double*, double*, int) {
  throw std::logic_error("a BitMatrix was built for a CPU that it does not suit");
}

#endif

}  // namespace hetcov::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hetcov {

HWY_EXPORT(has_table_lookup);
HWY_EXPORT(multiply_bits);

// A cycle handles about 20 bits, or one index. Past 2,048 nodes the bits leave the cache.
bool BitMatrix::suits(const SparseMatrix& matrix) {
  const std::int64_t size = matrix.rows();
  return matrix.values.empty() && size <= 2048 && 20 * matrix.entries() >= size * size &&
         HWY_DYNAMIC_DISPATCH(has_table_lookup)();
}

BitMatrix::BitMatrix(const SparseMatrix& matrix)
    : words_((matrix.rows() + 63) / 64),
      bits_(aligned_array<std::uint64_t>(64 * words_ * words_, Fill::zeros)) {
  const int* indices = matrix.indices.data();
  for (int row = 0; row < matrix.rows(); ++row) {
    std::uint64_t* words = bits_.get() + row / 64 * words_ * 64 + row % 64;
    // Columns ascend, so the word in hand is stored after every bit and never read back.
    std::uint64_t word = 0;
    int place = 0;
    for (auto entry = matrix.offsets[row], end = matrix.offsets[row + 1]; entry < end; ++entry) {
      const int col = indices[entry];
      word &= std::uint64_t{0} - static_cast<std::uint64_t>((col & ~63) == place);
      place = col & ~63;
      words[place] = word |= std::uint64_t{1} << (col & 63);
    }
  }
}

void BitMatrix::multiply(const Vector& left, const Vector* right, const Vector& x) const {
  HWY_DYNAMIC_DISPATCH(multiply_bits)
  (bits_.get(), words_, left.data(), right ? right->data() : nullptr, x.data(), x.size());
}

}  // namespace hetcov
#endif
