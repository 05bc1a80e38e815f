#include "likelihood/model/observations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <hetcov/core/error.hpp>

#include "likelihood/model/layer_data.hpp"
#include "network/layers.hpp"

namespace hetcov {

Graph::Graph(const Network& network, int count_of_types, bool double_cover)
    : types(network.types), nodes(nodes_by_type(network)), is_double_cover(double_cover) {
  nodes.resize(count_of_types);
  edges = read_edges(network, nodes, double_cover);
}

KnownClasses::KnownClasses(const Network& network, const Labels& given, std::vector<int> cluster_counts)
    : classes(given), given_numbers(network.type_count()), clusters(std::move(cluster_counts)) {
  if (!given.empty() && (given.size() != network.node_count() || std::ranges::min(given) < -1))
    throw InputError("the known classes need one number for each node, with -1 where it has none");
  for (int node = 0; node < given.size(); ++node) {
    if (given[node] < 0) continue;
    std::vector<int>& numbers = given_numbers[network.types[node]];
    classes[node] = static_cast<int>(std::ranges::find(numbers, given[node]) - numbers.begin());
    if (classes[node] == numbers.size()) numbers.push_back(given[node]);
  }
  for (int type = 0; type < clusters.size(); ++type) {
    if (given_numbers[type].size() > clusters[type]) {
      throw InputError(fmt::format("type {} has {} known classes, so K cannot be {}", network.type_name(type),
                                   given_numbers[type].size(), clusters[type]));
    }
  }
}

Observations::Observations(const Network& given, KnownClasses classes)
    : Graph(given, given.type_count()), network(&given), known(std::move(classes)) {
  if (has_times() || !given.layers.empty()) layers = std::make_shared<LayerData>(given);
  const Covariates thinned =
      has_times() ? without_repeats(given.covariates, layers->trajectories) : Covariates();
  for (const std::vector<int>& members : nodes)
    covariates.push_back(read_covariates(has_times() ? thinned : given.covariates, members));
}

bool Observations::has_columns() const {
  return std::ranges::any_of(covariates, [](const CovariateData& data) {
    return !data.columns.empty() || !std::ranges::all_of(data.bags, &Bag::is_text);
  });
}

bool Observations::has_text() const {
  return std::ranges::any_of(
      covariates, [](const CovariateData& data) { return std::ranges::any_of(data.bags, &Bag::is_text); });
}

bool Observations::has_weights() const {
  return hetcov::has_weights(*network);
}

}  // namespace hetcov
