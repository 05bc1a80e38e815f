#include "api/sample.hpp"

#include <fmt/format.h>

#include <hetcov/core/error.hpp>

#include "core/listener.hpp"
#include "core/sparse.hpp"
#include "network/layers.hpp"
#include "runtime/resources.hpp"
#include "runtime/units.hpp"
#include "study/config/config.hpp"
#include "study/run/sampling.hpp"

namespace hetcov {
namespace {

int id_of(const Network& network, int node) {
  return network.times.empty() ? node : network.individuals[node];
}

void check_sample_fits(const Study& study, int cell) {
  const double needed = sample_bytes(study.outline(cell));
  const double available = share_resources({detect_resources()}, 0).front().bytes;
  if (needed <= available) return;
  throw InputError(fmt::format("model, {}: the network needs about {} of memory, but there is {}",
                               describe_cell(study, cell), format_bytes(needed), format_bytes(available)));
}

}  // namespace

Options sample_options(SampleRequest& request) {
  return {config_or_results_option(request.config),
          {"cell", "I", "The cell, counting from 0 (default: 0)", into(request.cell)},
          {"replicate", "J", "The replicate, counting from 0 (default: 0)",
           whole_number(request.replicate, 0, std::numeric_limits<int>::max())},
          {"shuffle", "", "Number the nodes in the random order in which your own methods get them",
           into(request.shuffle)},
          set_option(request.config.changes)};
}

StudySample draw_sample(const SampleRequest& request, const Catalog& catalog, const Observer& observer) {
  const Study study = request.config.study({catalog, ConfigUse::generate, request.config.folder()}, observer);
  if (study.boundary) {
    throw InputError(fmt::format(
        "boundary: each replicate has a value of {0} of its own, which `hetcov summary --replicates` "
        "gives; pass ⟦set boundary=null⟧, and set {0} to that value",
        study.boundary->vary));
  }
  int cell = 0;
  read_options({{"cell", "I", "", whole_number(cell, 0, static_cast<int>(study.cells.size()) - 1)}},
               {{"cell", {request.cell}}});
  check_sample_fits(study, cell);
  const std::uint64_t seed = network_seed(study.seed, study.cells[cell], request.replicate);
  const ModelWarningListener listener([&](std::string_view warning) { observer.warn(std::string(warning)); });
  Sample sample = sample_replicate(study, study.cells[cell], request.replicate);
  if (request.shuffle) sample = ShuffledSample(sample, seed).sample;
  return {std::move(sample), seed,
          fmt::format("{}, replicate {}", describe_cell(study, cell), request.replicate)};
}

void put_sample_edges(RowSink& rows, const Network& network, int first_id) {
  const bool weighted = has_weights(network), has_layers = network.layers.size() > 1;
  rows.text("source").text("target");
  if (weighted) rows.text("weight");
  if (has_layers) rows.text("layer");
  if (!network.times.empty()) rows.text("time");
  rows.end_row();
  for_each_edge(network, [&](int layer, const Edge& edge) {
    rows.integer(first_id + id_of(network, edge.source)).integer(first_id + id_of(network, edge.target));
    if (weighted) rows.number(edge.weight);
    if (has_layers) rows.integer(layer + 1);
    if (!network.times.empty()) rows.integer(network.times[edge.source] + 1);
    rows.end_row();
  });
}

void put_sample_nodes(RowSink& rows, const Sample& sample, int first_id, int first_label) {
  const Network& network = sample.network;
  const Matrix& covariates = network.covariates.values;
  rows.text("id").text("type");
  if (!network.times.empty()) rows.text("time");
  rows.text("label");
  for (int column = 1; column <= covariates.cols(); ++column) rows.text(fmt::format("x{}", column));
  rows.end_row();
  for (int node = 0; node < network.node_count(); ++node) {
    rows.integer(first_id + id_of(network, node)).integer(first_label + network.types[node]);
    if (!network.times.empty()) rows.integer(network.times[node] + 1);
    rows.integer(first_label + sample.labels[node]);
    for (int column = 0; column < covariates.cols(); ++column) rows.number(covariates(node, column));
    rows.end_row();
  }
}

void put_sample_features(RowSink& rows, const Network& network, int first_id) {
  const SparseMatrix& features = network.covariates.features;
  rows.text("id");
  if (!network.times.empty()) rows.text("time");
  rows.text("feature").text("value").end_row();
  for_each_entry(features, [&](std::int64_t entry, int node, int feature) {
    rows.integer(first_id + id_of(network, node));
    if (!network.times.empty()) rows.integer(network.times[node] + 1);
    rows.text(fmt::format("f{}", feature + 1)).number(features.value(entry)).end_row();
  });
}

}  // namespace hetcov
