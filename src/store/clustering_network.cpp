// The network in a clustering file, with its names and how its columns were read.
#include <algorithm>

#include "core/each.hpp"
#include "core/sparse.hpp"
#include "io/assembly/merge_entries.hpp"
#include "io/limits.hpp"
#include "io/text.hpp"
#include "network/layers.hpp"
#include "store/clustering_parts.hpp"

namespace hetcov {
namespace {

/// The names of an axis, and of the rows, columns and values along it.
struct EntryNames {
  std::string axis, rows, cols, values;
};

EntryNames summed_edge_names() {
  return {"edge", "source", "target", "weight"};
}
EntryNames arc_names() {
  return {"arc", "arc_source", "arc_target", "arc_weight"};
}
EntryNames feature_entry_names() {
  return {"feature_entry", "feature_node", "feature_position", "feature_value"};
}

void add_entries(Hdf5Writer& file, const EntryNames& names, const Entries& entries,
                 const std::string& col_axis) {
  file.counting_dimension(names.axis, entries.rows.size());
  file.dataset(names.rows, {names.axis}, entries.rows, "position in node, from 0");
  file.dataset(names.cols, {names.axis}, entries.cols, "position in " + col_axis + ", from 0");
  file.dataset(names.values, {names.axis}, entries.values);
}

Entries read_entries(const ClusteringReader& file, const EntryNames& names, const std::string& col_axis) {
  Entries entries{file.positions(names.rows, {names.axis}, 0, file.size("node")),
                  file.positions(names.cols, {names.axis}, 0, file.size(col_axis)),
                  file.array<double>(names.values, {names.axis})};
  file.require(std::ranges::all_of(entries.values, [](double value) { return value >= 0; }), names.values);
  return entries;
}

void add_stored_edges(Hdf5Writer& file, const NamedNetwork& input) {
  const Network& network = input.network;
  Entries edges;
  for_each_entry(network.adjacency, [&](std::int64_t entry, int source, int target) {
    if (target > source) edges.add(source, target, network.adjacency.value(entry));
  });
  add_entries(file, summed_edge_names(), edges, "node");
  if (!input.end_types.empty()) file.dimension("end_type", counted_from_one(input.end_types));
  if (!input.negative_layers.empty())
    file.dimension("negative_layer", counted_from_one(input.negative_layers));
  if (network.layers.empty()) return;
  Entries arcs;
  std::vector<int> layers;
  for_each_edge(network, [&](int layer, const Edge& edge) {
    arcs.add(edge.source, edge.target, edge.weight);
    layers.push_back(layer + 1);
  });
  file.attribute("directed", network.directed ? 1 : 0);
  file.attribute("layers_are_named", input.layer_names.empty() ? 0 : 1);
  file.dimension("layer", input.layer_names.empty() ? std::vector<std::string>{"1"} : input.layer_names);
  add_entries(file, arc_names(), arcs, "node");
  file.dataset("arc_layer", {"arc"}, layers, "position in layer, from 1");
}

void read_stored_edges(const ClusteringReader& file, NamedNetwork& input) {
  Network& network = input.network;
  const int nodes = static_cast<int>(input.ids.size());
  if (file.has("arc")) {
    network.directed = file.attribute<int>("directed") != 0;
    if (file.attribute<int>("layers_are_named") != 0) input.layer_names = file.names("layer");
    const std::size_t count = file.size("layer");
    file.require(count == std::max<std::size_t>(input.layer_names.size(), 1), "layer");
    const Entries arcs = read_entries(file, arc_names(), "node");
    std::vector<Entries> layers(count);
    for (const auto [arc, layer] : std::views::enumerate(file.positions("arc_layer", {"arc"}, 1, count)))
      layers[layer].add(arcs.rows[arc], arcs.cols[arc], arcs.values[arc]);
    for (Entries& layer : layers) {
      network.layers.push_back(
          (network.directed ? merge_arcs : merge_edges)(std::move(layer), nodes, Repeats::once).adjacency);
    }
    network.adjacency = summed_layers(network.layers, network.directed);
  } else {
    network.adjacency =
        merge_edges(read_entries(file, summed_edge_names(), "node"), nodes, Repeats::once).adjacency;
  }
  if (file.has("negative_layer"))
    input.negative_layers =
        file.positions("negative_layer", {"negative_layer"}, 1, layers_of(network).size());
  if (!file.has("end_type")) return;
  input.end_types = file.positions("end_type", {"end_type"}, 1, input.type_names.size());
  file.require(input.end_types.size() == 2, "end_type");
}

void add_stored_covariates(Hdf5Writer& file, const NamedNetwork& input) {
  const auto& [columns, values, features] = input.network.covariates;
  if (!columns.empty()) {
    file.dimension("column", input.covariate_names);
    file.dataset("column_kind", {"column"}, each<int>(columns, &CovariateColumn::kind),
                 "0 binary, 1 a level's dummy, 2 continuous, 3 continuous and not to be scaled");
    file.dataset("column_variable", {"column"}, each(columns, &CovariateColumn::variable),
                 "the same for the dummies of one variable");
    const auto fill = [&](int node, double* row) {
      for (int col = 0; col < values.cols(); ++col) row[col] = values(node, col);
    };
    add_node_rows(file, "column_value", "column", values.rows(), values.cols(), fill, "NaN where missing");
  }
  if (features.cols == 0) return;
  Entries entries;
  for_each_entry(features, [&](std::int64_t entry, int node, int feature) {
    entries.add(node, feature, features.value(entry));
  });
  file.dimension("feature", input.feature_names);
  add_entries(file, feature_entry_names(), entries, "feature");
}

void read_stored_covariates(const ClusteringReader& file, NamedNetwork& input) {
  auto& [columns, values, features] = input.network.covariates;
  const int nodes = static_cast<int>(input.ids.size());
  input.covariate_names = file.names("column");
  if (const int width = static_cast<int>(input.covariate_names.size()); width > 0) {
    constexpr int kinds = static_cast<int>(CovariateColumn::Kind::unscaled) + 1;
    for (const auto [kind, variable] : std::views::zip(file.positions("column_kind", {"column"}, 0, kinds),
                                                       file.array<int>("column_variable", {"column"})))
      columns.push_back({static_cast<CovariateColumn::Kind>(kind), variable});
    file.require(std::int64_t{nodes} * width <= limits::covariate_cells, "column_value");
    values = Matrix(nodes, width);
    file.read_node_rows("column_value", "column",
                        [&](int node, const double* row) { std::copy_n(row, width, &values(node, 0)); });
  }
  input.feature_names = file.names("feature");
  if (input.feature_names.empty()) return;
  features = summed_matrix(read_entries(file, feature_entry_names(), "feature"), nodes,
                           static_cast<int>(input.feature_names.size()));
}

void add_sources(Hdf5Writer& file, const std::vector<CovariateSource>& sources) {
  if (sources.empty()) return;
  const Axes axis = {"table_column"};
  file.dimension(axis[0], each(sources, &CovariateSource::name));
  file.dataset("table_column_kind", axis, each<int>(sources, &CovariateSource::kind),
               "0 unused, 1 binary, 2 numbers, 3 dates, 4 categories, 5 categories among the features");
  file.dataset("table_column_first", axis, each(sources, &CovariateSource::first),
               "position in column or in feature, from 0");
  file.dataset("table_column_count", axis, each(sources, &CovariateSource::count));
  file.dataset("table_column_unit", axis, each(sources, &CovariateSource::unit));
}

void read_sources(const ClusteringReader& file, NamedNetwork& input) {
  using Kind = CovariateSource::Kind;
  const Axes axis = {"table_column"};
  if (!file.has(axis[0])) return;
  for (const auto& [name, kind, first, count, unit] : std::views::zip(
           file.names(axis[0]),
           file.positions("table_column_kind", axis, 0, static_cast<int>(Kind::sparse_categories) + 1),
           file.positions("table_column_first", axis, 0, limits::lines),
           file.positions("table_column_count", axis, 0, limits::lines),
           file.array<std::string>("table_column_unit", axis))) {
    const CovariateSource& source =
        input.covariate_sources.emplace_back(name, static_cast<Kind>(kind), first, count, unit);
    const auto& names = source.kind == Kind::sparse_categories ? input.feature_names : input.covariate_names;
    file.require((source.kind == Kind::unused) == (count == 0) && first + count <= std::ssize(names),
                 "table_column_count");
  }
}

void add_classes(Hdf5Writer& file, const std::string& name, const std::string& axis, const Labels& labels,
                 const std::vector<std::string>& names) {
  if (names.empty()) return;
  file.dimension(axis, names);
  file.dataset(name, {"node"}, counted_from_one(labels), "position in " + axis + ", from 1; 0 if unknown");
}

Labels read_stored_classes(const ClusteringReader& file, const std::string& name, const std::string& axis) {
  return file.has(axis) ? file.positions(name, {"node"}, 1, file.size(axis), /*may_lack=*/true) : Labels();
}

}  // namespace

void add_network(Hdf5Writer& file, const NamedNetwork& input) {
  const Network& network = input.network;
  file.dimension("node", input.ids);
  file.dimension("node_type", input.type_names);
  file.dataset("type", {"node"}, counted_from_one(network.types), "position in node_type, from 1");
  if (!network.times.empty()) {
    file.dimension("time", input.time_names);
    if (!input.empty_periods.empty())
      file.dataset("empty_periods", {"time"}, input.empty_periods, "without edges, since the time before");
    file.dataset("snapshot", {"node"}, counted_from_one(network.times), "position in time, from 1");
    file.dataset("individual", {"node"}, network.individuals, "the same for one id at all its times");
  }
  add_classes(file, "truth", "class_name", input.truth, input.class_names);
  add_classes(file, "known", "known_name", input.known, input.known_names);
  add_stored_edges(file, input);
  add_stored_covariates(file, input);
  add_sources(file, input.covariate_sources);
}

NamedNetwork read_stored_network(const ClusteringReader& file) {
  NamedNetwork input;
  Network& network = input.network;
  input.ids = file.names("node");
  input.type_names = file.names("node_type");
  network.type_names = each(input.type_names, printable);
  network.types = file.positions("type", {"node"}, 1, input.type_names.size());
  file.require(!input.ids.empty() && count_distinct(network.types) == std::ssize(input.type_names), "type");
  if (file.has("time")) {
    input.time_names = file.names("time");
    input.empty_periods = file.any_array<std::int64_t>("empty_periods", {"time"});
    network.times = file.positions("snapshot", {"node"}, 1, input.time_names.size());
    network.individuals = file.array<int>("individual", {"node"});
  }
  input.class_names = file.names("class_name");
  input.truth = read_stored_classes(file, "truth", "class_name");
  input.known_names = file.names("known_name");
  input.known = read_stored_classes(file, "known", "known_name");
  read_stored_edges(file, input);
  read_stored_covariates(file, input);
  read_sources(file, input);
  file.require_valid([&] { validate(network); });
  return input;
}

}  // namespace hetcov
