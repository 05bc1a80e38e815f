#include "likelihood/model/independent_columns.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "linalg/small_dense.hpp"

namespace hetcov {
namespace {

constexpr int most_columns = 256;         // The work grows as the square of their number.
constexpr double least_component = 1e-4;  // A component with less is the rounding of a repeated column.

}  // namespace

void drop_repeats(std::vector<CodedColumn>& columns) {
  std::set<std::vector<char>> seen;
  std::erase_if(columns, [&](const CodedColumn& column) {
    const float first = *std::ranges::find_if(column, [](float value) { return !std::isnan(value); });
    std::vector<char> pattern;
    for (const float value : column) pattern.push_back(std::isnan(value) ? '?' : value == first ? '=' : '!');
    return !seen.insert(std::move(pattern)).second;
  });
}

void decorrelate(std::vector<CodedColumn>& columns) {
  std::vector<CodedColumn> complete, result;
  for (const CodedColumn& column : columns)
    (std::ranges::any_of(column, [](float value) { return std::isnan(value); }) ? result : complete)
        .push_back(column);
  const int count = static_cast<int>(complete.size());
  if (count < 2 || count > most_columns || 2 * count > complete[0].size()) return;

  const auto nodes = static_cast<double>(complete[0].size());
  Matrix correlations(count, count);
  for (int a = 0; a < count; ++a) {
    for (int b = 0; b <= a; ++b) {
      correlations(a, b) = correlations(b, a) =
          std::inner_product(complete[a].begin(), complete[a].end(), complete[b].begin(), 0.0) / nodes;
    }
  }
  const auto [variances, axes] = diagonalise(correlations);
  double evidence = -count * (count - 1) / 4.0 * std::log(nodes);  // Schwarz's approximation.
  for (const double variance : variances) evidence -= nodes / 2 * std::log(std::max(variance, 1e-300));
  if (evidence < 0) return;

  for (int axis = 0; axis < count && variances[axis] > least_component; ++axis) {
    CodedColumn& component = result.emplace_back(complete[0].size());
    for (int column = 0; column < count; ++column) {
      const auto loading = static_cast<float>(axes(axis, column) / std::sqrt(variances[axis]));
      for (int node = 0; node < component.size(); ++node) component[node] += loading * complete[column][node];
    }
  }
  columns = std::move(result);
}

}  // namespace hetcov
