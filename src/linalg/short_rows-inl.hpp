// Inline arithmetic on the short padded rows of small dense problems, once for each instruction set.
#if defined(HETCOV_LINALG_SHORT_ROWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef HETCOV_LINALG_SHORT_ROWS_INL
#undef HETCOV_LINALG_SHORT_ROWS_INL
#else
#define HETCOV_LINALG_SHORT_ROWS_INL
#endif

#include <hwy/highway.h>

#include <algorithm>

#include "linalg/columns.hpp"

HWY_BEFORE_NAMESPACE();
namespace hetcov::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
inline constexpr hn::CappedTag<double, Vector::padding> row_tag;
inline constexpr int row_lanes = hn::MaxLanes(row_tag);

/// A matrix whose rows are aligned and padded with zeros.
class ShortRows {
 public:
  ShortRows(int rows, int cols)
      : stride_(round_up(cols, Vector::padding)),
        values_(aligned_array<double>(std::size_t{1} * rows * stride_, Fill::zeros)) {}
  explicit ShortRows(const Matrix& matrix) : ShortRows(matrix.rows(), matrix.cols()) {
    for (int row = 0; row < matrix.rows(); ++row) {
      std::copy_n(matrix.data() + std::size_t{1} * row * matrix.cols(), matrix.cols(), (*this)[row]);
    }
  }
  double* operator[](int row) const { return values_.get() + std::size_t{1} * row * stride_; }

 private:
  int stride_;
  std::shared_ptr<double> values_;
};

HWY_INLINE double row_dot(const double* x, const double* y, int size) {
  auto sum = hn::Zero(row_tag);
  for (int at = 0; at < size; at += row_lanes) {
    sum = hn::MulAdd(hn::Load(row_tag, x + at), hn::Load(row_tag, y + at), sum);
  }
  return hn::GetLane(hn::SumOfLanes(row_tag, sum));
}

/// y += a·x.
HWY_INLINE void row_add(double a, const double* x, double* y, int size) {
  const auto factor = hn::Set(row_tag, a);
  for (int at = 0; at < size; at += row_lanes) {
    hn::Store(hn::MulAdd(factor, hn::Load(row_tag, x + at), hn::Load(row_tag, y + at)), row_tag, y + at);
  }
}

/// y = a·x.
HWY_INLINE void row_scale(double a, const double* x, double* y, int size) {
  const auto factor = hn::Set(row_tag, a);
  for (int at = 0; at < size; at += row_lanes)
    hn::Store(hn::Mul(factor, hn::Load(row_tag, x + at)), row_tag, y + at);
}

/// z = x·y, entry by entry.
HWY_INLINE void row_product(const double* x, const double* y, double* z, int size) {
  for (int at = 0; at < size; at += row_lanes) {
    hn::Store(hn::Mul(hn::Load(row_tag, x + at), hn::Load(row_tag, y + at)), row_tag, z + at);
  }
}

}  // namespace hetcov::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
