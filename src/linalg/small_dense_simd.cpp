// Householder's reduction to tridiagonal form, then the QL algorithm with implicit shifts
// (Golub and Van Loan, §8.3). Eigenvectors are rows, so that every update runs along memory.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "linalg/small_dense.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linalg/small_dense_simd.cpp"
#include <hwy/foreach_target.h>

#include "linalg/short_rows-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hetcov::HWY_NAMESPACE {
namespace {

// The matrix, scaled to entries of at most 1, is basisᵀ · T · basis; off[i] joins i and i + 1.
struct Tridiagonal {
  std::vector<double> diagonal, off;
  ShortRows basis;
};

// Row j of `a` ends as the v of the reflection I − vvᵀ that clears it.
Tridiagonal tridiagonalise(const ShortRows& a, int n) {
  Tridiagonal t{std::vector<double>(n), std::vector<double>(n), ShortRows(n, n)};
  const ShortRows work(1, n);
  std::vector<int> reflected;
  for (int j = 0; j < n; ++j) {
    double* v = a[j];
    t.diagonal[j] = v[j];
    t.basis[j][j] = 1;
    if (j + 1 == n) break;
    const double head = t.off[j] = v[j + 1];
    std::fill_n(v, j + 2, 0.0);
    const int skip = (j + 1) / Vector::padding * Vector::padding;
    const int size = n - skip;
    const double tail = row_dot(v + skip, v + skip, size);
    if (tail < 1e-40) continue;
    const double norm = std::copysign(std::sqrt(head * head + tail), head);
    t.off[j] = -norm;
    v[j + 1] = head + norm;
    row_scale(1 / std::sqrt(norm * (head + norm)), v + skip, v + skip, size);
    reflected.push_back(j);

    double* w = work[0];
    std::fill_n(w, j + 1, 0.0);
    for (int i = j + 1; i < n; ++i) w[i] = row_dot(a[i] + skip, v + skip, size);
    row_add(-row_dot(w + skip, v + skip, size) / 2, v + skip, w + skip, size);
    for (int i = j + 1; i < n; ++i) {
      row_add(-v[i], w + skip, a[i] + skip, size);
      row_add(-w[i], v + skip, a[i] + skip, size);
    }
  }
  std::ranges::reverse(reflected);
  for (const int j : reflected) {
    const int skip = (j + 1) / Vector::padding * Vector::padding;
    const double* v = a[j] + skip;
    for (int i = j + 1; i < n; ++i)
      row_add(-row_dot(t.basis[i] + skip, v, n - skip), v, t.basis[i] + skip, n - skip);
  }
  return t;
}

HWY_INLINE void rotate(double cosine, double sine, double* x, double* y, int size) {
  const auto c = hn::Set(row_tag, cosine), s = hn::Set(row_tag, sine);
  for (int at = 0; at < size; at += row_lanes) {
    const auto u = hn::Load(row_tag, x + at), v = hn::Load(row_tag, y + at);
    hn::Store(hn::NegMulAdd(s, v, hn::Mul(c, u)), row_tag, x + at);
    hn::Store(hn::MulAdd(s, u, hn::Mul(c, v)), row_tag, y + at);
  }
}

// One step, with Wilkinson's shift, on the unreduced rows first, …, last.
void ql_step(Tridiagonal& t, int first, int last, int n) {
  double* d = t.diagonal.data();
  double* e = t.off.data();
  const double ratio = (d[first + 1] - d[first]) / (2 * e[first]);
  double g = d[last] - d[first] + e[first] / (ratio + std::copysign(std::sqrt(ratio * ratio + 1), ratio));
  double sine = 1, cosine = 1, moved = 0;
  for (int i = last - 1; i >= first; --i) {
    const double f = sine * e[i];
    const double b = cosine * e[i];
    const double length = e[i + 1] = std::sqrt(f * f + g * g);
    if (length == 0) {  // Underflow has split the matrix.
      d[i + 1] -= moved;
      e[last] = 0;
      return;
    }
    sine = f / length;
    cosine = g / length;
    const double lower = d[i + 1] - moved;
    const double mixed = (d[i] - lower) * sine + 2 * b * cosine;
    moved = sine * mixed;
    d[i + 1] = lower + moved;
    g = cosine * mixed - b;
    rotate(cosine, sine, t.basis[i], t.basis[i + 1], n);
  }
  d[first] -= moved;
  e[first] = g;
  e[last] = 0;
}

}  // namespace

SmallEigenpairs diagonalise_dense(const Matrix& symmetric) {
  const int n = symmetric.rows();
  double scale = 1e-300;
  for (int entry = 0; entry < n * n; ++entry) scale = std::max(scale, std::abs(symmetric.data()[entry]));
  const ShortRows a(symmetric);
  for (int row = 0; row < n; ++row) row_scale(1 / scale, a[row], a[row], n);

  Tridiagonal t = tridiagonalise(a, n);
  for (int first = 0, steps = 0; first < n;) {
    int last = first;
    while (last + 1 < n && !(std::abs(t.off[last]) <= 2e-16)) ++last;
    if (last == first) {
      ++first;
      continue;
    }
    if (++steps > 60 * n) throw std::runtime_error("an eigenproblem holds numbers that are not finite");
    ql_step(t, first, last, n);
  }

  std::vector<int> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater<>(), [&](int row) { return t.diagonal[row]; });
  SmallEigenpairs pairs{std::vector<double>(n), Matrix(n, n)};
  for (int j = 0; j < n; ++j) {
    pairs.values[j] = scale * t.diagonal[order[j]];
    std::copy_n(t.basis[order[j]], n, &pairs.vectors(j, 0));
  }
  return pairs;
}

Matrix multiply_dense(const Matrix& a, const Matrix& b) {
  Matrix product(a.rows(), b.cols());
  const int cols = b.cols();
  const ShortRows padded(b);
  constexpr int together = 8;  // Independent sums hide the latency of the multiply-add.
  const ShortRows done(together, cols);
  for (int first = 0; first < a.rows(); first += together) {
    const int count = std::min(together, a.rows() - first);
    const double* rows[together];
#pragma GCC unroll 8
    for (int j = 0; j < together; ++j)
      rows[j] = a.data() + std::size_t{1} * (first + std::min(j, count - 1)) * a.cols();
    for (int at = 0; at < cols; at += row_lanes) {
      hn::Vec<decltype(row_tag)> sums[together];
#pragma GCC unroll 8
      for (auto& sum : sums) sum = hn::Zero(row_tag);
      for (int inner = 0; inner < b.rows(); ++inner) {
        const auto x = hn::Load(row_tag, padded[inner] + at);
#pragma GCC unroll 8
        for (int j = 0; j < together; ++j) sums[j] = hn::MulAdd(hn::Set(row_tag, rows[j][inner]), x, sums[j]);
      }
#pragma GCC unroll 8
      for (int j = 0; j < together; ++j) hn::Store(sums[j], row_tag, done[j] + at);
    }
    for (int j = 0; j < count; ++j)
      std::copy_n(done[j], cols, product.data() + std::size_t{1} * (first + j) * cols);
  }
  return product;
}

}  // namespace hetcov::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hetcov {

HWY_EXPORT(diagonalise_dense);
HWY_EXPORT(multiply_dense);

SmallEigenpairs diagonalise(const Matrix& symmetric) {
  return HWY_DYNAMIC_DISPATCH(diagonalise_dense)(symmetric);
}

Matrix multiply(const Matrix& a, const Matrix& b) {
  return HWY_DYNAMIC_DISPATCH(multiply_dense)(a, b);
}

Matrix transpose(const Matrix& matrix) {
  Matrix result(matrix.cols(), matrix.rows());
  for (int row = 0; row < matrix.rows(); ++row) {
    for (int col = 0; col < matrix.cols(); ++col) result(col, row) = matrix(row, col);
  }
  return result;
}

}  // namespace hetcov
#endif
