#include "study/run/trial.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>

#include "core/each.hpp"
#include "core/listener.hpp"
#include "core/stopwatch.hpp"
#include "external/adapters.hpp"
#include "external/user_code.hpp"
#include "methods/over_time.hpp"
#include "metrics/partition.hpp"
#include "model/block_numbers.hpp"
#include "study/results/kept_answer.hpp"
#include "study/run/repeated_networks.hpp"

namespace hetcov {
namespace {

Sample sample_and_listen(const Study& study, const Cell& cell, int replicate,
                         std::vector<std::string>& warnings) {
  const ModelWarningListener listener([&](std::string_view warning) { warnings.emplace_back(warning); });
  return sample_replicate(study, cell, replicate);
}

Labels likeliest_clusters(const NumberArray& membership, int nodes) {
  if (membership.shape.size() != 2 || membership.shape[0] != nodes ||
      std::ranges::any_of(membership.values, [](double value) { return std::isnan(value); }))
    throw std::runtime_error(
        "the membership must have a row for each node, a column for each cluster, and no NaN");
  return each<int>(membership.values | std::views::chunk(membership.shape[1]),
                   [](const auto& row) { return std::ranges::max_element(row) - row.begin(); });
}

// An estimate of K is one number, or k_1, k_2, … for the node types.
void spread_k(Clustering& found, int types) {
  const auto k = found.arrays.extract("k");
  if (!k) return;
  const std::vector<double>& values = k.mapped().values;
  if (values.size() != 1 && values.size() != types)
    throw std::runtime_error("k must be one number, or one for each node type");
  for (std::size_t type = 0; type < values.size(); ++type)
    found.numbers[values.size() == 1 ? "k" : fmt::format("k_{}", type + 1)] = values[type];
}

void settle_answer(Clustering& found, const Network& network) {
  const bool has_more = !found.numbers.empty() || !found.arrays.empty();
  for (const auto& [name, array] : found.arrays) {
    const auto size = std::accumulate(array.shape.begin(), array.shape.end(), 1.0, std::multiplies());
    if (array.shape.empty() || array.shape.size() > most_array_axes ||
        size != static_cast<double>(array.values.size()))
      throw std::runtime_error(
          fmt::format("{} must have from 1 to {} axes, which its values fill", name, most_array_axes));
  }
  std::erase_if(found.arrays, [](const auto& named) { return named.second.values.empty(); });
  spread_k(found, network.type_count());
  if (const auto p = found.arrays.extract("p_value")) {
    if (p.mapped().values.size() != 1) throw std::runtime_error("p_value must be one number");
    found.numbers["p_value"] = p.mapped().values.front();
  }
  std::erase_if(found.numbers, [](const auto& named) { return std::isnan(named.second); });
  if (const auto alpha = found.numbers.extract("alpha")) found.alpha = alpha.mapped();
  if (found.arrays.contains("membership")) {
    Labels likeliest = likeliest_clusters(found.arrays["membership"], network.node_count());
    if (found.labels.empty()) found.labels = std::move(likeliest);
  }
  if (found.labels.empty() && has_more) return;
  if (found.labels.size() != network.types.size() || std::ranges::min(found.labels) < 0)
    throw std::runtime_error("the method did not give every node a label of 0 or more");
}

NumberArray array_of(const Matrix& matrix) {
  return {{matrix.data(), matrix.data() + std::int64_t{matrix.rows()} * matrix.cols()},
          {matrix.rows(), matrix.cols()}};
}

// Blocks × columns; NaN where a type has no law.
Matrix variable_means(const Blockmodel& model) {
  Matrix means(model.P.rows(), static_cast<int>(model.columns.size()), std::nan(""));
  const std::vector<int> first = first_blocks(model);
  for (const VariableLaw& law : model.variables) {
    for (int k = 0; k < law.means.rows(); ++k) {
      for (int col = 0; col < law.means.cols(); ++col)
        means(first[law.type] + k, law.column + col) = law.means(k, col);
    }
  }
  return means;
}

}  // namespace

Trial::Trial(const Study& study, const Cell& of, int replicate)
    : cell(of),
      seed(network_seed(study.seed, of, replicate)),
      sample(sample_and_listen(study, of, replicate, warnings)),
      truth(numbered_across_types(sample.network, sample.labels)),
      communities(study.has_own_model() ? groups_by_type(sample.network, sample.labels)
                                        : of.model.communities()),
      hash(study.has_own_model() ? network_hash(sample) : 0) {}

Trial::Told Trial::told(const ConfiguredMethod& method) {
  if (method.K.empty() || method.method.yardstick || method.method.ignores_k) return {communities};
  const std::vector<int> asked =
      method.K.size() == 1 ? std::vector(communities.size(), method.K[0]) : method.K;
  if (!std::ranges::contains(asked, 0)) return {asked};
  const Stopwatch watch;
  KRange range;
  range.fixed = asked;
  if (method.method.estimate_k) {
    const KChoice own = method.method.estimate_k(sample.network, range, method.options);
    return {own.communities, watch.seconds(), own.warnings};
  }
  for (const Choice& choice : choices_) {
    if (choice.asked == asked && choice.options == method.options) return choice.told;
  }
  const KChoice choice = choose_k(sample.network, range, method.options, seed);
  choices_.push_back({asked, method.options, {choice.communities, watch.seconds(), choice.warnings}});
  return choices_.back().told;
}

std::span<const int> Trial::order(const Method& method) {
  if (!gets_shuffled_nodes(method)) return {};
  if (!shuffled_) shuffled_.emplace(sample, seed);
  return shuffled_->order;
}

MethodAnswer Trial::ask(const ConfiguredMethod& configured) {
  const Method& method = configured.method;
  const Told given = told(configured);
  const std::span<const int> places = order(method);
  const Network& network = (places.empty() ? sample : shuffled_->sample).network;
  Problem& problem = problems_.try_emplace({!places.empty(), given.K}, network, given.K, seed).first->second;
  const auto adjustment = [&] { return problem.end_turn() - seconds_starting_workers(); };
  const StaticMethod with_settings = [&](const Problem& own) {
    return method.cluster_with(own, configured.settings);
  };
  const double adjustment_before = adjustment();
  const Stopwatch watch;
  MethodAnswer answer{method.yardstick      ? method.yardstick(cell.blockmodel(), sample, seed)
                      : method.cluster_with ? cluster_snapshots(problem, TimeUse::separate, with_settings)
                                            : method.cluster(problem, configured.options),
                      given.K};
  answer.seconds = given.seconds + watch.seconds() + adjustment() - adjustment_before;
  settle_answer(answer, network);
  answer.warnings = joined(std::vector{given.warnings, warnings, answer.warnings});
  if (answer.labels.empty()) return answer;
  Labels labels = answer.labels;
  for (std::size_t node = 0; node < places.size(); ++node) labels[places[node]] = answer.labels[node];
  answer.labels = numbered_across_types(sample.network, labels);
  return answer;
}

NamedArrays Trial::true_parameters() const {
  if (cell.model.sizes.empty()) return sample.parameters;
  const Blockmodel model = cell.blockmodel();
  const int nodes = sample.network.node_count();
  const std::vector<int> sizes = model.block_sizes();
  NamedArrays parameters = {
      {"P", array_of(model.P)},
      {"theta", {sample.propensities.empty() ? std::vector(nodes, 1.0) : sample.propensities, {nodes}}},
      {"sizes", {{sizes.begin(), sizes.end()}, {model.P.rows()}}}};
  if (model.M.cols() > 0) parameters["M"] = array_of(model.M);
  if (!model.columns.empty()) parameters["variable_means"] = array_of(variable_means(model));
  if (model.words.cols() > 0) parameters["words"] = array_of(model.words);
  if (!model.weights.empty()) {
    parameters["log_weight_means"] = array_of(model.weights.front().log_means);
    parameters["log_weight_sd"] = {{model.weights.front().log_sd}};
  }
  for (const std::string& name : parameters | std::views::keys | std::ranges::to<std::vector>())
    parameters[node_axes_prefix + name] = name == "theta" ? NumberArray{{0}, {1}} : NumberArray{{}, {0}};
  return parameters;
}

}  // namespace hetcov
