// Leading eigenpairs of A = D + ZᵀZ through its secular matrix S(σ) = I + Z (D − σ)⁻¹ Zᵀ, which has one row
// for each row of Z. Factoring S both solves with A − σ (Woodbury) and counts the eigenvalues of A above σ
// (Sylvester): those of D, and the negative pivots. Rayleigh quotient iteration gives the speed; the count
// keeps a bracket around the wanted eigenvalue and proves that none was skipped.
#include <algorithm>
#include <cmath>

#include "core/random.hpp"
#include "linalg/small_dense.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "linalg/low_rank_update_simd.cpp"
#include <hwy/foreach_target.h>

#include "linalg/short_rows-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace hetcov::HWY_NAMESPACE {
namespace {

class SecularSolver {
 public:
  SecularSolver(const std::vector<double>& d, const Matrix& Z, int count)
      : size_(static_cast<int>(d.size())),
        rank_(Z.rows()),
        count_(count),
        d_(1, size_),
        unit_z_(Z),
        z_(rank_, size_),
        resolved_z_(rank_, size_),
        resolvent_(1, size_),
        work_(1, size_),
        vectors_(count, size_),
        differences_(order * count, size_),
        known_(count),
        secular_(rank_, rank_),
        weights_(rank_),
        values_(count) {
    std::ranges::copy(d, d_[0]);
    for (int j = 0; j < count; ++j) vectors_[j][j] = 1;
  }

  void solve(double alpha, double* values, double* vectors) {
    double update_norm = 0;
    for (int r = 0; r < rank_; ++r) {
      row_scale(std::sqrt(alpha), unit_z_[r], z_[r], size_);
      update_norm += row_dot(z_[r], z_[r], size_);
    }
    const double d_norm = std::max(std::abs(d_[0][0]), std::abs(d_[0][size_ - 1]));
    tolerance_ = std::max(4e-11 * d_norm + 4e-14 * update_norm, 1e-100);
    for (int j = 0; j < count_; ++j) extrapolate(j);
    for (int j = 0; j < count_; ++j) {
      if (!find(j, j == 0 ? d_[0][0] + update_norm : values_[j - 1])) {
        solve_densely();
        break;
      }
    }
    std::ranges::copy(values_, values);
    for (int j = 0; j < count_; ++j) std::copy_n(vectors_[j], size_, vectors + j * size_);
  }

 private:
  static constexpr int order = 5;

  // Newton's extrapolation from the last few α, for as long as its terms shrink. From such a start one step
  // of the iteration is usually enough.
  void extrapolate(int j) {
    double *v = vectors_[j], *term = work_[0];
    const double cosine = row_dot(v, differences_[order * j], size_);
    known_[j] = std::abs(cosine) > 0.95 ? std::min(known_[j] + 1, order) : 1;
    if (cosine < 0) row_scale(-1, v, v, size_);
    row_scale(1, v, term, size_);
    double last_square = 1;
    for (int level = 0; level < known_[j]; ++level) {
      double* stored = differences_[order * j + level];
      auto squares = hn::Zero(row_tag);
      for (int at = 0; at < size_; at += row_lanes) {
        const auto now = hn::Load(row_tag, term + at);
        hn::Store(hn::Sub(now, hn::Load(row_tag, stored + at)), row_tag, term + at);
        hn::Store(now, row_tag, stored + at);
        squares = hn::MulAdd(now, now, squares);
      }
      if (level == 0) continue;
      const double square = hn::GetLane(hn::SumOfLanes(row_tag, squares));
      last_square = square < last_square ? square : 0;
      if (last_square > 0) row_add(1, stored, v, size_);
    }
  }

  // Eigenpair j, given those before it and an upper bound.
  bool find(int j, double high) {
    double* v = vectors_[j];
    double low = d_[0][j];
    const double slack = 10 * tolerance_;
    for (int step = 0; step < 60; ++step) {
      if (!orthonormalise(j)) {
        randomise(v);
        continue;
      }
      const auto [quotient, residual] = rayleigh(v);
      double shift = quotient;
      if (residual <= (j + 1) * tolerance_) {
        values_[j] = quotient;
        if (factor(quotient + slack) <= j) return true;
        low = std::max(low, quotient + slack);  // It converged to a later eigenpair.
        shift = (low + high) / 2;
        randomise(v);
      } else if (quotient < low - slack || quotient > high + slack) {
        shift = (low + high) / 2;
      }
      (factor(shift) > j ? low : high) = shift;
      apply_inverse(v);
    }
    return false;
  }

  bool orthonormalise(int j) {
    double* v = vectors_[j];
    for (int pass = 0; pass < 2; ++pass) {
      double removed = 0;
      row_dots(v, vectors_, j, size_, work_[0]);
      for (int i = 0; i < j; ++i) {
        row_add(-work_[0][i], vectors_[i], v, size_);
        removed += work_[0][i] * work_[0][i];
      }
      const double square = row_dot(v, v, size_);
      if (!std::isnormal(square)) return false;
      row_scale(1 / std::sqrt(square), v, v, size_);
      if (removed < 100 * square) return true;
    }
    return false;
  }

  void randomise(double* v) {
    std::fill_n(v, round_up(size_, Vector::padding), 0.0);
    std::generate_n(v, size_, [&] { return random_.uniform() - 0.5; });
  }

  // vᵀAv, and the length of its residual.
  std::pair<double, double> rayleigh(const double* v) {
    double* product = work_[0];
    row_product(d_[0], v, product, size_);
    for (int r = 0; r < rank_; ++r) row_add(row_dot(z_[r], v, size_), z_[r], product, size_);
    const double quotient = row_dot(product, v, size_);
    row_add(-quotient, v, product, size_);
    return {quotient, std::sqrt(row_dot(product, product, size_))};
  }

  // Leaves S = LΔLᵀ in `secular_`: L below the diagonal and 1/Δ on it. Returns the count above the shift.
  int factor(double shift) {
    const auto least = hn::Set(row_tag, 1e-5 * tolerance_);
    int above = 0;
    for (int at = 0; at < size_; at += row_lanes) {
      const auto distance = hn::Sub(hn::Load(row_tag, d_[0] + at), hn::Set(row_tag, shift));
      const auto off_pole = hn::IfThenElse(hn::Lt(hn::Abs(distance), least), hn::Neg(least), distance);
      hn::Store(hn::Div(hn::Set(row_tag, 1), off_pole), row_tag, resolvent_[0] + at);
    }
    while (above < size_ && resolvent_[0][above] > 0) ++above;
    for (int r = 0; r < rank_; ++r) {
      row_product(resolvent_[0], z_[r], resolved_z_[r], size_);
      row_dots(resolved_z_[r], z_, r + 1, size_, &secular_(r, 0));
    }
    for (int r = 0; r < rank_; ++r) {
      double pivot = 1 + secular_(r, r);
      for (int c = 0; c < r; ++c) {
        double entry = secular_(r, c);
        for (int i = 0; i < c; ++i) entry -= weights_[i] * secular_(c, i);
        weights_[c] = entry;
        secular_(r, c) = entry * secular_(c, c);
        pivot -= entry * secular_(r, c);
      }
      secular_(r, r) = 1 / (pivot == 0 ? 1e-17 : pivot);
      above += pivot < 0 ? 1 : 0;
    }
    return above;
  }

  // v ← (A − shift)⁻¹ v, for the shift last factored.
  void apply_inverse(double* v) {
    for (int r = 0; r < rank_; ++r) {
      weights_[r] = row_dot(resolved_z_[r], v, size_);
      for (int c = 0; c < r; ++c) weights_[r] -= secular_(r, c) * weights_[c];
    }
    row_product(resolvent_[0], v, v, size_);
    for (int r = rank_ - 1; r >= 0; --r) {
      weights_[r] *= secular_(r, r);
      for (int c = r + 1; c < rank_; ++c) weights_[r] -= secular_(c, r) * weights_[c];
      row_add(-weights_[r], resolved_z_[r], v, size_);
    }
  }

  // Rounding can stall the iteration when an eigenvalue all but meets an entry of D.
  void solve_densely() {
    Matrix a(size_, size_);
    for (int i = 0; i < size_; ++i) {
      a(i, i) = d_[0][i];
      for (int r = 0; r < rank_; ++r) {
        for (int j = 0; j < size_; ++j) a(i, j) += z_[r][i] * z_[r][j];
      }
    }
    SmallEigenpairs all = diagonalise(a);
    for (int j = 0; j < count_; ++j) {
      values_[j] = all.values[j];
      std::fill_n(vectors_[j], round_up(size_, Vector::padding), 0.0);
      std::copy_n(&all.vectors(j, 0), size_, vectors_[j]);
    }
  }

  int size_, rank_, count_;
  ShortRows d_, unit_z_, z_, resolved_z_, resolvent_, work_, vectors_;
  ShortRows differences_;   ///< For each vector: itself at the last α, and its backward differences.
  std::vector<int> known_;  ///< How many of these it has.
  Matrix secular_;
  std::vector<double> weights_, values_;
  double tolerance_ = 0;
  RandomStream random_{0, "secular"};
};

}  // namespace

SmallEigenpairs solve_updates(const std::vector<double>& d, const Matrix& Z, std::span<const double> alphas,
                              int count) {
  SecularSolver solver(d, Z, count);
  const int rows = count * static_cast<int>(alphas.size());
  SmallEigenpairs path{std::vector<double>(rows), Matrix(rows, Z.cols())};
  for (int row = 0; row < rows; row += count)
    solver.solve(alphas[row / count], &path.values[row], &path.vectors(row, 0));
  return path;
}

}  // namespace hetcov::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hetcov {

HWY_EXPORT(solve_updates);

SmallEigenpairs low_rank_updates(const std::vector<double>& d, const Matrix& Z,
                                 std::span<const double> alphas, int count) {
  return HWY_DYNAMIC_DISPATCH(solve_updates)(d, Z, alphas, count);
}

}  // namespace hetcov
#endif
