#include <algorithm>
#include <bit>

#include "linalg/bit_matrix.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linalg/bit_matrix_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hetcov::HWY_NAMESPACE {

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3

// How many bits take as long as one index.
int bits_per_index() {
  return 20;
}

// Highway has no lookup that ignores the high bits of its indices, hence the intrinsics. Their masked forms
// with a full mask are the same instructions, and spare a false warning of GCC 12.
void multiply_one(const std::uint64_t* bits, int words, const double* left, const double* right, double* x,
                  int size) {
  // Table t holds the sums of the 16 subsets of x[4t], …, x[4t + 3].
  const int table_count = (size + 3) / 4;
  HWY_ALIGN double tables[4 * BitMatrix::most_rows];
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

void multiply_bits(const std::uint64_t* bits, int words, const double* left, const double* right,
                   ColumnSpan block) {
  for (const Vector& x : block) multiply_one(bits, words, left, right, x.data(), x.size());
}

#else

namespace hn = hwy::HWY_NAMESPACE;

int bits_per_index() {
  return 10;
}

// An item is `Width` numbers: a node's value in each of the interleaved vectors.
constexpr hn::CappedTag<double, 4> tag;
constexpr int lanes = hn::MaxLanes(tag);

// Entry s is the sum of those of four items that the bits of s name.
template <int Width>
HWY_INLINE void sum_sixteen(const double* items, double* table) {
  for (int at = 0; at < 4; at += lanes) {
    constexpr double has_first[4] = {0, 1, 0, 1}, has_second[4] = {0, 0, 1, 1};
    const auto item = [&](int index) HWY_ATTR {
      return Width == 1 ? hn::Set(tag, items[index]) : hn::Load(tag, items + Width * index + at);
    };
    const auto first = item(0), second = item(1), third = item(2), fourth = item(3);
    const auto store_four = [&](auto sum, double* to) HWY_ATTR {
      hn::Store(sum, tag, to);
      hn::Store(hn::Add(sum, third), tag, to + 4 * Width);
      hn::Store(hn::Add(sum, fourth), tag, to + 8 * Width);
      hn::Store(hn::Add(sum, hn::Add(third, fourth)), tag, to + 12 * Width);
    };
    if constexpr (Width == 1) {
      store_four(
          hn::MulAdd(hn::LoadU(tag, has_first + at), first, hn::Mul(hn::LoadU(tag, has_second + at), second)),
          table + at);
    } else {
      store_four(hn::Zero(tag), table + at);
      store_four(first, table + Width + at);
      store_four(second, table + 2 * Width + at);
      store_four(hn::Add(first, second), table + 3 * Width + at);
    }
  }
}

// The same for eight items.
template <int Width>
HWY_INLINE void sum_subsets(const double* items, double* table) {
  HWY_ALIGN double low[16 * Width], high[16 * Width];
  sum_sixteen<Width>(items, low);
  sum_sixteen<Width>(items + 4 * Width, high);
  for (int h = 0; h < 16; ++h, table += 16 * Width) {
    for (int at = 0; at < 4; at += lanes) {
      const auto sum = Width == 1 ? hn::Set(tag, high[h]) : hn::Load(tag, high + Width * h + at);
#pragma GCC unroll 16
      for (int l = at; l < 16 * Width; l += 4)
        hn::Store(hn::Add(sum, hn::Load(tag, low + l)), tag, table + l);
    }
  }
}

// Adds to a row's sums the entries of `Count` tables that its bytes name.
template <int Width, int Count>
HWY_INLINE void look_up(const std::uint8_t* bytes, const double* tables, double* sums) {
  if constexpr (Width == 1) {
    double parts[2] = {*sums, tables[bytes[0]]};
#pragma GCC unroll 8
    for (int t = 1; t < Count; ++t) parts[t % 2] += tables[256 * t + std::size_t{bytes[t]}];
    *sums = parts[0] + parts[1];
  } else {
    for (int at = 0; at < Width; at += lanes) {
      auto sum = hn::Load(tag, sums + at);
#pragma GCC unroll 8
      for (int t = 0; t < Count; ++t)
        sum = hn::Add(sum, hn::Load(tag, tables + (256 * t + std::size_t{bytes[t]}) * Width + at));
      hn::Store(sum, tag, sums + at);
    }
  }
}

// Up to `Width` vectors are interleaved, so that one lookup serves them all.
template <int Width>
void multiply_panel(const std::uint64_t* bits, int words, const double* left, const double* right,
                    ColumnSpan panel) {
  static_assert(std::endian::native == std::endian::little);
  constexpr int count = 8 / Width;  // Tables at a time: 16 KiB, half of the first-level cache.
  const int size = panel.front().size(), length = 64 * words * Width;
  const auto storage = aligned_array<double>(2 * length, Fill::zeros);
  double *items = storage.get(), *sums = items + length;
  for (int j = 0; j < panel.size(); ++j) {
    const double* x = panel[j].data();
    for (int row = 0; row < size; ++row) items[row * Width + j] = right ? right[row] * x[row] : x[row];
  }
  HWY_ALIGN double tables[count * 256 * Width];
  for (int col = 0; col < size; col += 8 * count) {
    for (int t = 0; t < count; ++t)
      sum_subsets<Width>(items + (col + 8 * t) * Width, tables + t * 256 * Width);
    for (int band = 0; band < size; band += 64) {
      const auto* bytes =
          reinterpret_cast<const std::uint8_t*>(bits + band * words + col / 64 * 64) + col % 64 / 8;
      double* sum = sums + band * Width;
#pragma GCC unroll 4
      for (int row = 0; row < 64; ++row) look_up<Width, count>(bytes + 8 * row, tables, sum + row * Width);
    }
  }
  for (int j = 0; j < panel.size(); ++j) {
    double* x = panel[j].data();
    for (int row = 0; row < size; ++row) x[row] = left[row] * sums[row * Width + j];
  }
}

void multiply_bits(const std::uint64_t* bits, int words, const double* left, const double* right,
                   ColumnSpan block) {
  for (std::size_t first = 0; first < block.size(); first += 4) {
    const ColumnSpan panel = block.subspan(first, std::min<std::size_t>(4, block.size() - first));
    (panel.size() == 1 ? multiply_panel<1> : multiply_panel<4>)(bits, words, left, right, panel);
  }
}

#endif

}  // namespace hetcov::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hetcov {

HWY_EXPORT(bits_per_index);
HWY_EXPORT(multiply_bits);

bool BitMatrix::suits(const SparseMatrix& matrix) {
  const std::int64_t size = matrix.rows();
  return matrix.values.empty() && size <= most_rows &&
         HWY_DYNAMIC_DISPATCH(bits_per_index)() * matrix.entries() >= size * size;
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

void BitMatrix::multiply(const Vector& left, const Vector* right, ColumnSpan block) const {
  HWY_DYNAMIC_DISPATCH(multiply_bits)
  (bits_.get(), words_, left.data(), right ? right->data() : nullptr, block);
}

}  // namespace hetcov
#endif
