#include "methods/likelihood/design_effect.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace hetcov {
namespace {

/// Squared deviations of the scores from their community's mean, as seen and as the model expects them.
struct Scatter {
  double seen = 0;
  double expected = 0;
  double nodes = 0;  ///< With two cells or more: the others tell nothing of it.
};

/// Columns × communities: log frequencies, smoothed towards the overall ones and centred over communities.
Matrix contrasts(const Matrix& counts, const std::vector<double>& totals) {
  const int communities = counts.cols();
  const double total = std::accumulate(totals.begin(), totals.end(), 0.0), strength = counts.rows();
  Matrix logs(counts.rows(), communities);
  for (int column = 0; column < counts.rows(); ++column) {
    const double* row = counts.data() + static_cast<std::size_t>(column) * communities;
    const double prior = strength * std::accumulate(row, row + communities, 0.0) / total;
    if (!(prior > 0)) continue;
    double mean = 0;
    for (int k = 0; k < communities; ++k)
      mean += logs(column, k) = std::log((row[k] + prior) / (totals[k] + strength));
    for (int k = 0; k < communities; ++k) logs(column, k) -= mean / communities;
  }
  return logs;
}

Scatter score_scatter(const CellRows& rows, int communities, std::span<const int> nodes,
                      const Labels& labels) {
  Matrix counts(rows.columns, communities);
  std::vector<double> totals(communities);
  for (int position = 0; position < nodes.size(); ++position) {
    for (const ColumnValue& cell : rows.row(position)) {
      counts(cell.column, labels[nodes[position]]) += cell.value;
      totals[labels[nodes[position]]] += cell.value;
    }
  }
  const Matrix logs = contrasts(counts, totals);
  Matrix means(communities, communities);  // Of the score for k, for each count of a community.
  for (int column = 0; column < rows.columns; ++column) {
    for (int own = 0; own < communities; ++own) {
      if (counts(column, own) == 0) continue;
      for (int k = 0; k < communities; ++k)
        means(own, k) += counts(column, own) / totals[own] * logs(column, k);
    }
  }
  // If the cells of a row are independent, the square of their sum is on average the sum of their squares.
  Scatter scatter;
  for (int position = 0; position < nodes.size(); ++position) {
    if (rows.row(position).size() > 1) ++scatter.nodes;
    for (int k = 0; k < communities; ++k) {
      double sum = 0, squares = 0;
      for (const ColumnValue& cell : rows.row(position)) {
        const double deviation = cell.value * (logs(cell.column, k) - means(labels[nodes[position]], k));
        sum += deviation;
        squares += deviation * deviation;
      }
      // Each node counts alike, or a few hubs would speak for all.
      const double cells = std::max<std::size_t>(rows.row(position).size(), 1);
      scatter.seen += sum * sum / cells;
      scatter.expected += squares / cells;
    }
  }
  return scatter;
}

/// 1, unless the ratio exceeds it by a tenth and by four standard errors.
double design_effect(Scatter scatter) {
  const double doubt = 0.1 + 4 * std::sqrt(2 / (scatter.nodes + 1));
  return scatter.expected > 1e-9 && scatter.seen > (1 + doubt) * scatter.expected
             ? scatter.seen / scatter.expected
             : 1;
}

}  // namespace

Tempering::Tempering(const Observations& observations, std::span<const int> communities,
                     const Labels& labels) {
  for (int type = 0; type < observations.type_count(); ++type) {
    std::vector<double>& factors = factors_.emplace_back();
    for (const CellRows& bag : observations.covariates[type].bags) {
      factors.push_back(
          1 / design_effect(score_scatter(bag, communities[type], observations.nodes[type], labels)));
      applies_ = applies_ || factors.back() < 1;
    }
  }
}

}  // namespace hetcov
