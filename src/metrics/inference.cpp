#include "metrics/inference.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <hetcov/core/error.hpp>
#include <map>

#include "core/sparse.hpp"
#include "metrics/partition.hpp"

namespace hetcov {
namespace {

std::optional<double> returned_number(const Scored& scored, const std::string& name) {
  return scored.numbers.contains(name) ? std::optional(scored.numbers.at(name)) : std::nullopt;
}

const std::vector<double>& square_rates(const NamedArrays& arrays, int blocks, std::string_view owner) {
  if (arrays.contains("P") && arrays.at("P").shape == std::vector{blocks, blocks})
    return arrays.at("P").values;
  throw std::runtime_error(fmt::format("it needs the {0}'s P, with {1} rows and {1} columns", owner, blocks));
}

std::vector<double> observed_rates(const Scored& scored, std::size_t clusters, bool sums_weights) {
  std::vector<double> sizes(clusters), rates(clusters * clusters);
  for (const int label : scored.labels) ++sizes[label];
  const SparseMatrix& adjacency = scored.network.adjacency;
  for_each_entry(adjacency, [&](std::int64_t entry, int node, int other) {
    const std::size_t a = scored.labels[node], b = scored.labels[other];
    rates[a * clusters + b] +=
        (sums_weights ? adjacency.value(entry) : 1) / (sizes[a] * (sizes[b] - (a == b ? 1 : 0)));
  });
  return rates;
}

}  // namespace

double rejection_level(const Parameters& settings) {
  const double level = settings.number("level", 0.05);
  if (level <= 0 || level >= 1)
    throw InputError(fmt::format("the level must lie between 0 and 1, not at {}", level));
  return level;
}

double score_rejection(const Scored& scored) {
  const std::optional<double> p = returned_number(scored, "p_value");
  if (!p) return std::nan("");
  if (*p < 0 || *p > 1) throw std::runtime_error("p_value does not lie between 0 and 1");
  return *p <= rejection_level(scored.settings) ? 1 : 0;
}

double score_k_correct(const Scored& scored) {
  const std::vector<int> truth = groups_by_type(scored.network, scored.truth);
  const std::vector<int> found =
      scored.labels.empty() ? Labels() : groups_by_type(scored.network, scored.labels);
  bool is_right = true;
  for (std::size_t type = 0; type < truth.size(); ++type) {
    std::optional<double> k = returned_number(scored, "k");
    if (!k && truth.size() > 1) k = returned_number(scored, fmt::format("k_{}", type + 1));
    if (!k && found.empty()) return std::nan("");
    is_right = is_right && (k ? *k : found[type]) == truth[type];
  }
  return is_right ? 1 : 0;
}

double score_rate_error(const Scored& scored) {
  if (!scored.network.layers.empty() || !scored.network.times.empty())
    throw std::runtime_error("it does not apply to directions, layers or time");
  const int communities = std::ranges::max(scored.truth) + 1, clusters = std::ranges::max(scored.labels) + 1;
  const NamedArrays model = scored.model ? scored.model() : NamedArrays();
  const std::vector<double> truth = square_rates(model, communities, "model");
  // Where weights have a law of their own, P counts edges.
  const bool sums_weights = !model.contains("log_weight_means");
  const std::vector<double> found = scored.arrays && scored.arrays().contains("P")
                                        ? square_rates(scored.arrays(), clusters, "method")
                                        : observed_rates(scored, clusters, sums_weights);
  std::map<std::pair<std::size_t, std::size_t>, double> shared;  // Nodes, by community and cluster.
  for (std::size_t node = 0; node < scored.labels.size(); ++node)
    ++shared[{scored.truth[node], scored.labels[node]}];
  double error = 0, norm = 0;
  for (const auto& [from, sources] : shared) {
    for (const auto& [to, targets] : shared) {
      const double pairs = sources * (targets - (from == to ? 1 : 0)),
                   rate = truth[from.first * communities + to.first];
      error += pairs * std::pow(found[from.second * clusters + to.second] - rate, 2);
      norm += pairs * rate * rate;
    }
  }
  return std::sqrt(error / norm);
}

}  // namespace hetcov
