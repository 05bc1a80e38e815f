#include "likelihood/search/schedule.hpp"

#include <algorithm>
#include <cmath>

namespace hetcov {
namespace {

/// In units of a visit to a node without edges or covariates, with a few communities.
double cost_of_a_sweep(const Observations& observations, std::span<const int> communities) {
  double cells = static_cast<double>(observations.edges.adjacency->entries());
  for (const CovariateData& data : observations.covariates) {
    for (const Bag& bag : data.bags) cells += static_cast<double>(bag.rows.cells.size());
    for (const ColumnData& columns : data.columns) cells += static_cast<double>(columns.values.size());
  }
  return (observations.node_count() + cells / 16) * (1 + std::ranges::max(communities) / 16.0);
}

}  // namespace

Schedule schedule_for(const Observations& observations, std::span<const int> communities, Effort effort) {
  constexpr double small_network = 1e4;  // Up to this cost, a network gets the whole schedule.
  const double pace = std::min(std::sqrt(small_network / cost_of_a_sweep(observations, communities)), 1.0);
  const bool survey = effort == Effort::survey;
  const auto scaled = [&](double whole, int least) {
    return std::max(least, static_cast<int>(std::lround(pace * whole)));
  };
  return {.warming = scaled(3, 1),
          .measuring = scaled(6, 1),
          .growing = scaled(8, 2),
          .patience = survey ? 1 : scaled(4, 1),
          .batch = survey || pace < 0.25 ? 2 : 4,
          .chains = survey ? 1 : scaled(8, 2),
          .stretches = survey ? 1 : scaled(6, 1),
          .frugal = pace < 0.15};
}

}  // namespace hetcov
