#include "methods/likelihood/observations.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace hetcov {

Observations::Observations(const Network& network)
    : types(network.types), nodes(nodes_by_type(network)), edges(read_edges(network, nodes)) {
  for (const std::vector<int>& members : nodes)
    covariates.push_back(read_covariates(network.covariates, members));
}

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

}  // namespace hetcov
