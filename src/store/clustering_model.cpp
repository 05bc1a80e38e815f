// The fitted model in a clustering file, and its check.
#include <algorithm>
#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/each.hpp"
#include "network/layers.hpp"
#include "settings/blockmodel_json.hpp"
#include "store/clustering_parts.hpp"

namespace hetcov {
namespace {

Axes rate_axes() {
  return {"model_layer", "model_block", "other_model_block"};
}

std::vector<double> stacked_matrices(const std::vector<Matrix>& matrices) {
  std::vector<double> values;
  for (const Matrix& matrix : matrices)
    values.append_range(std::span(matrix.data(), std::size_t{1} * matrix.rows() * matrix.cols()));
  return values;
}

void add_rates(Hdf5Writer& file, const NamedNetwork& input, const FittedModel& model) {
  std::vector<std::string> blocks;
  for (const auto& [type, count] : std::views::zip(input.type_names, model.communities)) {
    for (int cluster = 1; cluster <= count; ++cluster) blocks.push_back(type + ':' + std::to_string(cluster));
  }
  file.dimension("model_block", blocks);
  file.dimension("other_model_block", blocks);
  file.dimension("model_layer",
                 input.layer_names.empty() ? std::vector<std::string>{"1"} : input.layer_names);
  file.dataset("rate", rate_axes(), stacked_matrices(model.parameters.layers()),
               "the model's P, from model_block to other_model_block");
  file.dataset("rate_low", rate_axes(), stacked_matrices(model.rate_low), "lower end of its 95% interval");
  file.dataset("rate_high", rate_axes(), stacked_matrices(model.rate_high), "upper end of its 95% interval");
}

std::vector<Matrix> read_rates(const ClusteringReader& file, const std::string& name,
                               const Blockmodel& parameters) {
  const std::vector<double> values = file.array<double>(name, rate_axes());
  std::vector<Matrix> rates = parameters.layers();
  const std::size_t cells = std::size_t{1} * rates[0].rows() * rates[0].cols();
  file.require(values.size() == rates.size() * cells, name);
  for (std::size_t layer = 0; layer < rates.size(); ++layer)
    std::copy_n(&values[layer * cells], cells, rates[layer].data());
  return rates;
}

SparseMatrix read_membership(const ClusteringReader& file, const Network& network,
                             const std::vector<int>& communities) {
  SparseMatrix membership;
  membership.cols = std::ranges::max(communities);
  file.require(membership.cols == file.size("model_cluster"), "model_cluster");
  file.read_node_rows("membership", "model_cluster", [&](int node, const double* row) {
    double sum = 0;
    for (int cluster = 0; cluster < membership.cols; ++cluster) {
      if (row[cluster] == 0) continue;
      sum += row[cluster] > 0 && cluster < communities[network.types[node]] ? row[cluster] : NAN;
      membership.indices.push_back(cluster);
      membership.values.push_back(row[cluster]);
    }
    if (!(std::abs(sum - 1) < 0.01)) file.require(false, "membership");
    membership.offsets.push_back(std::ssize(membership.indices));
  });
  return membership;
}

void add_draws(Hdf5Writer& file, const std::vector<BlockDraw>& draws) {
  file.counting_dimension("draw", draws.size());
  file.dataset("draw_K", {"draw", "node_type"}, joined(draws, &BlockDraw::communities));
  file.dataset("draw_cluster", {"draw", "node"}, counted_from_one(joined(draws, &BlockDraw::labels)),
               "a partition from the posterior, at the finest level; within the type, from 1");
}

bool are_within_types(const Network& network, const Labels& labels, const std::vector<int>& communities) {
  return std::ranges::all_of(std::views::iota(0, network.node_count()),
                             [&](int node) { return labels[node] < communities[network.types[node]]; });
}

std::vector<BlockDraw> read_draws(const ClusteringReader& file, const Network& network) {
  const std::size_t nodes = network.node_count(), types = network.type_count();
  const std::vector<int> counts = counted_from_one(file.positions("draw_K", {"draw", "node_type"}, 1, nodes));
  const Labels labels = file.positions("draw_cluster", {"draw", "node"}, 1, nodes);
  std::vector<BlockDraw> draws;
  for (std::size_t at = 0; at < file.size("draw"); ++at) {
    const BlockDraw& draw = draws.emplace_back(stored_row(counts, at, types), stored_row(labels, at, nodes));
    file.require(are_within_types(network, draw.labels, draw.communities), "draw_cluster");
  }
  file.require(!draws.empty(), "draw");
  return draws;
}

void read_known(const ClusteringReader& file, const NamedNetwork& input, FittedModel& model) {
  model.known = input.known;
  model.plausibility = file.array<double>("plausibility", {"node"});
  const std::vector<int> classes =
      file.positions("model_block_class", {"model_block"}, 1, input.known_names.size(), /*may_lack=*/true);
  file.require(std::ssize(classes) == model.parameters.P.rows(), "model_block_class");
  auto next = classes.begin();
  for (const int count : model.communities) {
    model.cluster_classes.emplace_back(next, next + count);
    next += count;
  }
}

bool describes(const Blockmodel& parameters, const Network& network, const std::vector<int>& communities) {
  const Covariates& covariates = network.covariates;
  return parameters.communities() == communities && parameters.directed == network.directed &&
         parameters.layers().size() == layers_of(network).size() &&
         parameters.node_count() <= network.node_count() &&
         parameters.snapshots <= network.snapshot_count() &&
         (parameters.columns.empty() || parameters.columns == covariates.columns) &&
         (parameters.words.cols() == 0 || parameters.words.cols() == covariates.features.cols);
}

}  // namespace

void add_model(Hdf5Writer& file, const NamedNetwork& input, const FittedModel& model) {
  if (model.draws.empty()) throw std::logic_error("only a complete model can be saved");
  file.attribute("model", blockmodel_json(model.parameters).dump());
  file.attribute("model_log_evidence", model.log_evidence);
  file.attribute("model_seed", std::to_string(model.seed));
  const SparseMatrix& membership = model.membership;
  const auto fill = [&](int node, double* row) {
    for (auto entry = membership.offsets[node]; entry < membership.offsets[node + 1]; ++entry)
      row[membership.indices[entry]] = membership.value(entry);
  };
  file.counting_dimension("model_cluster", membership.cols, 1);
  add_node_rows(file, "membership", "model_cluster", membership.rows(), membership.cols, fill,
                "probability of each cluster within the type");
  add_rates(file, input, model);
  file.dimension("variant_name", each<std::string>(model.variant, &NamedNumbers::value_type::first));
  file.dataset("variant", {"variant_name"}, each(model.variant, &NamedNumbers::value_type::second),
               "the form of the model, as hetcov reads it");
  add_draws(file, model.draws);
  if (model.known.empty()) return;
  file.dataset("plausibility", {"node"}, model.plausibility,
               "probability of the known class, from the node's own edges and covariates");
  file.dataset("model_block_class", {"model_block"}, counted_from_one(joined(model.cluster_classes)),
               "position in known_name, from 1; 0 if it holds no class");
}

Blockmodel read_stored_parameters(const ClusteringReader& file) {
  const auto text = file.attribute<std::string>("model");
  Blockmodel parameters;
  file.require_valid([&] {
    parameters = read_blockmodel(Setting::parse(text, "its model"));
    validate(parameters);
  });
  return parameters;
}

FittedModel read_stored_model(const ClusteringReader& file, const NamedNetwork& input,
                              const ClusteringRecord& record) {
  const Network& network = input.network;
  FittedModel model;
  model.clustering = record.clustering;
  model.communities = record.communities;
  file.require(are_within_types(network, model.clustering.labels, model.communities), "cluster");
  model.parameters = read_stored_parameters(file);
  file.require(describes(model.parameters, network, model.communities), "model");
  model.membership = read_membership(file, network, model.communities);
  model.log_evidence = file.attribute<double>("model_log_evidence");
  const auto seed = file.attribute<std::string>("model_seed");
  file.require(std::from_chars(seed.data(), seed.data() + seed.size(), model.seed).ec == std::errc(),
               "model_seed");
  for (const auto& [name, value] :
       std::views::zip(file.names("variant_name"), file.array<double>("variant", {"variant_name"})))
    model.variant[name] = value;
  model.rate_low = read_rates(file, "rate_low", model.parameters);
  model.rate_high = read_rates(file, "rate_high", model.parameters);
  model.draws = read_draws(file, network);
  if (!input.known.empty()) read_known(file, input, model);
  return model;
}

void add_check(Hdf5Writer& file, const std::vector<CheckedStatistic>& check) {
  file.dimension("statistic", each(check, &CheckedStatistic::name));
  file.counting_dimension("sample", check.front().samples.size());
  file.dataset("statistic_description", {"statistic"}, each(check, &CheckedStatistic::description));
  file.dataset("observed", {"statistic"}, each(check, &CheckedStatistic::observed), "in the network");
  file.dataset("sampled", {"statistic", "sample"}, joined(check, &CheckedStatistic::samples),
               "in networks sampled from the model");
  file.dataset("finding", {"statistic"}, each(check, &CheckedStatistic::finding),
               "what the model misses; empty if the samples are like the network");
}

std::vector<CheckedStatistic> read_stored_check(const ClusteringReader& file) {
  const Axes axis = {"statistic"};
  const std::vector<double> samples = file.array<double>("sampled", {"statistic", "sample"});
  file.require(!samples.empty(), "sampled");
  std::vector<CheckedStatistic> check;
  for (const auto& [name, description, observed, finding] :
       std::views::zip(file.names(axis[0]), file.array<std::string>("statistic_description", axis),
                       file.array<double>("observed", axis), file.array<std::string>("finding", axis)))
    check.push_back(
        {name, description, observed, stored_row(samples, check.size(), file.size("sample")), finding});
  return check;
}

}  // namespace hetcov
