#include "linalg/rough_solver.hpp"

#include <algorithm>
#include <cmath>

#include "core/each.hpp"
#include "core/parallel.hpp"

namespace hetcov {
namespace {

// The numbers over their largest magnitude, which goes into the gain. Ones, if there are no numbers.
std::vector<float> scaled_to_one(const double* numbers, std::size_t count, double& gain) {
  std::vector<float> scaled(count, 1);
  if (numbers == nullptr) return scaled;
  double largest = 1e-300;
  for (std::size_t at = 0; at < count; ++at) largest = std::max(largest, std::abs(numbers[at]));
  for (std::size_t at = 0; at < count; ++at) scaled[at] = static_cast<float>(numbers[at] / largest);
  gain *= largest;
  return scaled;
}

RoughFactor rough_factor(const SparseFactor& given, double& gain) {
  constexpr int group = RoughFactor::group;
  const SparseMatrix& matrix = *given.matrix;
  const auto length = [&](int row) {
    return row < matrix.rows() ? matrix.offsets[row + 1] - matrix.offsets[row] : 0;
  };
  std::vector<float> scales = scaled_to_one(given.row_scale, matrix.rows(), gain);
  const std::vector<float> values =
      scaled_to_one(matrix.values.empty() ? nullptr : matrix.values.data(), matrix.values.size(), gain);

  RoughFactor factor{first_numbers(round_up(matrix.rows(), group)), {}, {0}, {}, {}};
  const std::span rows = factor.rows;
  for_each_chunk(static_cast<int>(rows.size()), [&](int, int begin, int end) {
    std::ranges::stable_sort(rows.subspan(begin, end - begin), {}, length);
  });
  scales.resize(rows.size());
  factor.row_scales = each(rows, [&](int row) { return scales[row]; });
  for (std::size_t last = group - 1; last < rows.size(); last += group)
    factor.offsets.push_back(factor.offsets.back() + group * length(rows[last]));
  factor.indices.assign(factor.offsets.back(), RoughFactor::index_unit * matrix.cols);
  factor.values.resize(values.empty() ? 0 : factor.indices.size());
  for (std::size_t at = 0; at < rows.size(); ++at) {
    for (std::int64_t step = 0; step < length(rows[at]); ++step) {
      const auto from = matrix.offsets[rows[at]] + step;
      const auto to = factor.offsets[at / group] + step * group + at % group;
      factor.indices[to] = RoughFactor::index_unit * matrix.indices[from];
      if (!values.empty()) factor.values[to] = values[from];
    }
  }
  return factor;
}

}  // namespace

RoughOperator::RoughOperator(const LinearOperator& op) {
  scale = scaled_to_one(op.scale, op.size, gain);
  scale.resize(round_up(op.size, RoughFactor::group));
  for (const SparseFactor& factor : op.factors) factors.push_back(rough_factor(factor, gain));
}

}  // namespace hetcov
