// Gives each covariate its law, from its values among the nodes of one type.
//
//   two values                     Bernoulli
//   the dummies of one variable    categorical
//   features, and 0/1 columns that are many and mostly 0    a multinomial bag of words
//   other numbers                  normal
#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "methods/likelihood/observations.hpp"

namespace hetcov {
namespace {

constexpr int fewest_words = 100;      // Fewer 0/1 columns than this are not text,
constexpr double densest_words = 0.1;  // nor are columns with more ones than this.

struct ColumnSummary {
  int column = 0;
  double count = 0, mean = 0, squares = 0;  // Squares are about the mean.
  double low = HUGE_VAL, high = -HUGE_VAL;
  bool two_valued = true;

  void add(double value) {
    if (low < high && value != low && value != high) two_valued = false;
    low = std::min(low, value);
    high = std::max(high, value);
    const double deviation = value - mean;
    mean += deviation / ++count;
    squares += deviation * (value - mean);
  }

  float coded(double value, Law law) const {
    if (law == Law::bernoulli) return value == high ? 1.0F : 0.0F;
    const double standard = (value - mean) / std::sqrt(squares / count);
    return std::isfinite(standard) ? std::clamp(standard, -farthest_normal, farthest_normal) : 0;
  }
};

std::vector<ColumnSummary> varying_columns(const Matrix& values, std::span<const int> nodes) {
  std::vector<ColumnSummary> summaries(values.cols());
  for (int column = 0; column < values.cols(); ++column) summaries[column].column = column;
  for (const int node : nodes) {
    for (ColumnSummary& summary : summaries) {
      if (const double value = values(node, summary.column); !std::isnan(value)) summary.add(value);
    }
  }
  std::erase_if(summaries, [](const ColumnSummary& summary) { return !(summary.low < summary.high); });
  return summaries;
}

ColumnData coded_columns(const Matrix& values, std::span<const int> nodes,
                         const std::vector<ColumnSummary>& summaries, Law law) {
  const int count = static_cast<int>(summaries.size());
  ColumnData data{law, {}};
  data.rows.columns = 2 * count;
  for (const int node : nodes) {
    for (int index = 0; index < count; ++index) {
      const double value = values(node, summaries[index].column);
      if (std::isnan(value)) {
        data.rows.cells.push_back({count + index, 1});
      } else if (const float coded = summaries[index].coded(value, law); coded != 0) {
        data.rows.cells.push_back({index, coded});
      }
    }
    data.rows.end_row();
  }
  return data;
}

CellRows bag_of_columns(const Matrix& values, std::span<const int> nodes,
                        const std::vector<ColumnSummary>& summaries) {
  CellRows bag;
  bag.columns = static_cast<int>(summaries.size());
  for (const int node : nodes) {
    for (int index = 0; index < bag.columns; ++index) {
      if (values(node, summaries[index].column) == summaries[index].high) bag.cells.push_back({index, 1});
    }
    bag.end_row();
  }
  return bag;
}

bool are_words(const std::vector<ColumnSummary>& summaries) {
  double ones = 0;
  for (const ColumnSummary& summary : summaries)
    ones += (summary.mean - summary.low) / (summary.high - summary.low);
  return summaries.size() >= fewest_words && ones <= densest_words * summaries.size();
}

/// Positive numbers on any scale as counts: log₂(1 + value / median). The logarithm keeps a few huge values
/// from deciding everything. Empty if the values are all the same.
std::vector<float> as_counts(std::span<const double> values) {
  if (std::adjacent_find(values.begin(), values.end(), std::not_equal_to()) == values.end()) return {};
  std::vector<double> sorted(values.begin(), values.end());
  const auto median = sorted.begin() + sorted.size() / 2;
  std::nth_element(sorted.begin(), median, sorted.end());
  std::vector<float> counts;
  counts.reserve(values.size());
  for (const double value : values) {
    counts.push_back(static_cast<float>(std::log2(1 + std::clamp(value / *median, 1e-6, 1e12))));
  }
  return counts;
}

// A negative value counts for a word of its own. Counts are divided by their variance over their mean, since
// a word that comes three times is not three independent words.
CellRows bag_of_features(const SparseMatrix& features, std::span<const int> nodes) {
  CellRows bag;
  std::vector<int> word_of(2 * static_cast<std::size_t>(features.cols), -1);
  std::vector<double> sizes;
  for (const int node : nodes) {
    for (auto entry = features.offsets[node]; entry < features.offsets[node + 1]; ++entry) {
      const double value = features.value(entry);
      if (value == 0) continue;
      int& word = word_of[2 * static_cast<std::size_t>(features.indices[entry]) + (value < 0 ? 1 : 0)];
      if (word < 0) word = bag.columns++;
      bag.cells.push_back({word, 1});
      sizes.push_back(std::abs(value));
    }
    bag.end_row();
  }
  const std::vector<float> counts = as_counts(sizes);
  const double sum = std::accumulate(counts.begin(), counts.end(), 0.0);
  const double squares = std::inner_product(counts.begin(), counts.end(), counts.begin(), 0.0);
  for (std::size_t at = 0; at < counts.size(); ++at) bag.cells[at].value = counts[at] * sum / squares;
  return bag;
}

}  // namespace

CovariateData read_covariates(const Covariates& covariates, std::span<const int> nodes) {
  std::vector<ColumnSummary> binary, normal;
  std::vector<std::vector<ColumnSummary>> variables;
  for (const ColumnSummary& summary : varying_columns(covariates.values, nodes)) {
    const CovariateColumn& column = covariates.columns[summary.column];
    if (column.kind == CovariateColumn::Kind::dummy) {
      if (variables.empty() || covariates.columns[variables.back()[0].column] != column)
        variables.emplace_back();
      variables.back().push_back(summary);
    } else {
      (summary.two_valued ? binary : normal).push_back(summary);
    }
  }

  CovariateData data;
  if (are_words(binary)) {
    variables.push_back(binary);
  } else if (!binary.empty()) {
    data.columns.push_back(coded_columns(covariates.values, nodes, binary, Law::bernoulli));
  }
  if (!normal.empty()) data.columns.push_back(coded_columns(covariates.values, nodes, normal, Law::normal));
  for (const auto& levels : variables) data.bags.push_back(bag_of_columns(covariates.values, nodes, levels));
  if (covariates.features.rows() > 0) data.bags.push_back(bag_of_features(covariates.features, nodes));
  std::erase_if(data.bags, [](const CellRows& bag) { return bag.columns < 2; });
  return data;
}

}  // namespace hetcov
