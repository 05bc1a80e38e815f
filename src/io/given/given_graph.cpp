#include "io/given/given_graph.hpp"

#include <fmt/format.h>

#include <cmath>
#include <hetcov/core/error.hpp>
#include <set>

#include "core/each.hpp"
#include "io/assembly/edge_layers.hpp"
#include "io/detect/edge_columns.hpp"
#include "io/text/name_index.hpp"
#include "network/layers.hpp"

namespace hetcov {
namespace {

GivenColumn read_id_column(const GivenTable& table, int column, std::string_view what, int first_row) {
  GivenColumn ids = table.read(column, GivenTable::Reading::ids);
  const auto missing = std::ranges::find_if(ids.values, [](double level) { return std::isnan(level); });
  if (missing == ids.values.end()) return ids;
  refuse_file(what, "{} is missing in the row {}", column < 0 ? "the id" : in_quotes(ids.name),
              missing - ids.values.begin() + first_row);
}

GivenId id_at_level(const GivenColumn& ids, int level) {
  return {ids.levels.at(level), ids.kind, ids.origin, level};
}

/// Gives each column of the edges one role at most.
class GivenEdgeColumns {
 public:
  explicit GivenEdgeColumns(const GivenTable& table) : table_(table), left_(table.names) {}

  const std::vector<std::string>& left() const { return left_; }
  int column(const std::string& name) const {
    return std::ranges::find(table_.names, name) - table_.names.begin();
  }
  GivenColumn read(const std::string& name, GivenTable::Reading reading) const {
    return table_.read(column(name), reading);
  }

  std::optional<std::string> find(std::string_view role, const std::string& chosen,
                                  const Synonyms& usual = {}) const {
    return find_given_column(left_, role, chosen, usual).transform([&](int at) { return left_[at]; });
  }
  std::string take(std::string name) {
    std::erase(left_, name);
    return name;
  }

 private:
  const GivenTable& table_;
  std::vector<std::string> left_;
};

void read_tags(GivenEdgeColumns& columns, GivenGraph& graph) {
  using enum GivenTable::Reading;
  if (const auto time = columns.find("time", graph.choices.time_column))
    graph.network.edge_times = columns.read(columns.take(*time), categories);
  if (const auto layer = columns.find("layer", graph.choices.layer_column))
    graph.network.edge_layers = columns.read(columns.take(*layer), categories);
}

void read_weights(GivenEdgeColumns& columns, GivenGraph& graph) {
  const NetworkFiles& choices = graph.choices;
  const auto name =
      choices.unweighted ? std::nullopt : columns.find("weight", choices.weight_column, weight_synonyms());
  if (name) columns.take(*name);
  if (!columns.left().empty())
    note_file(graph.notes, "graph", "not read: {} (⟦weight⟧ names the weight)", listed(columns.left()));
  if (name) {
    GivenColumn weights = columns.read(*name, GivenTable::Reading::weights);
    if (weights.kind != GivenColumn::Kind::numbers)
      refuse_file("graph", "the weights {} are not all numbers", in_quotes(*name));
    graph.network.edges.values = std::move(weights.values);
    graph.notes.push_back("graph: edges weighted by " + in_quotes(*name));
  } else if (!choices.unweighted) {
    for (const std::string& other : columns.left()) {
      GivenColumn sample = columns.read(other, GivenTable::Reading::sample);
      if (!sample.values.empty()) graph.network.unread_edge_columns.push_back(std::move(sample));
    }
  }
}

std::array<std::string, 2> take_end_names(GivenEdgeColumns& columns, const NetworkFiles& choices) {
  const auto source = columns.find("source", choices.source_column, source_synonyms());
  const auto target = columns.find("target", choices.target_column, target_synonyms());
  if (source && target && source != target) return {columns.take(*source), columns.take(*target)};
  std::vector<std::string> others = columns.left();
  if (const auto weight = columns.find("weight", choices.weight_column, weight_synonyms()))
    std::erase(others, *weight);
  if (others.size() == 2 && choices.source_column.empty() && choices.target_column.empty())
    return {columns.take(others[0]), columns.take(others[1])};
  refuse_file("graph", "say which of the columns {} are ⟦source⟧ and ⟦target⟧", listed(columns.left()));
}

/// Nodes come in order of appearance, as from a file: row by row, or side by side.
void read_ends(const std::array<GivenColumn, 2>& ends, GivenGraph& graph) {
  graph.has_sides = graph.choices.bipartite;
  if (!graph.has_sides) graph.network.end_names = {ends[0].name, ends[1].name};
  NameIndex known;
  std::array node_of_level = {std::vector(ends[0].levels.size(), -1), std::vector(ends[1].levels.size(), -1)};
  const auto new_node = [&](const GivenColumn& end, int level) {
    const int node = graph.has_sides ? static_cast<int>(graph.ids.size()) : known.add(end.levels[level]);
    if (node == std::ssize(graph.ids)) {
      graph.ids.push_back(id_at_level(end, level));
      if (graph.has_sides) graph.ids.back().side = end.name;
    }
    using enum GivenColumn::Kind;
    if (graph.ids[node].kind != end.kind && graph.ids[node].kind != categories && end.kind != categories)
      refuse_file("graph", "some ids are given both as numbers and as text");
    return node;
  };
  const std::size_t rows = ends[0].values.size();
  for (std::size_t step = 0; step < 2 * rows; ++step) {
    const std::size_t end = graph.has_sides ? step / rows : step % 2,
                      row = graph.has_sides ? step % rows : step / 2;
    const int level = static_cast<int>(ends[end].values.at(row));
    int& node = node_of_level[end].at(level);
    if (node < 0) node = new_node(ends[end], level);
    (end == 0 ? graph.network.edges.rows : graph.network.edges.cols).push_back(node);
  }
}

void read_matrix(const GivenInput& input, GivenGraph& graph) {
  const GivenTable &rows = input.tables.at("nodes"), &columns = input.tables.at("columns");
  Entries& edges = graph.network.edges;
  if (graph.choices.unweighted) {
    if (edges.has_negatives())
      warn(graph.notes, "graph: with ⟦unweighted⟧, its negative values are edges like the others");
    for (double& value : edges.values) value = std::abs(value) > 0 ? 1 : value;
  }
  std::vector<GivenId> column_ids = read_ids(columns, GivenTable::index, "graph", input.first_row);
  if (columns.has_index) graph.naming = GivenGraph::Naming::listed;
  graph.has_sides = graph.choices.bipartite;
  if (graph.has_sides) {
    for (int& column : edges.cols) column += rows.rows;
    graph.ids.append_range(column_ids);
    for (int node = 0; node < std::ssize(graph.ids); ++node)
      graph.ids[node].side = node < rows.rows ? "row" : "column";
    return;
  }
  graph.network.is_square_matrix = true;
  bool are_same_nodes = rows.rows == columns.rows;
  if (rows.has_index && columns.has_index &&
      !std::ranges::equal(graph.ids, column_ids, {}, &GivenId::text, &GivenId::text)) {
    NameIndex in_rows;
    for (const GivenId& id : graph.ids) in_rows.add(id.text);
    const auto places = each(column_ids, [&](const GivenId& id) { return in_rows.add(id.text); });
    are_same_nodes &=
        in_rows.size() == rows.rows && std::ssize(std::set(places.begin(), places.end())) == rows.rows;
    for (int& column : edges.cols) column = places.at(column);
  }
  if (!are_same_nodes) {
    refuse_file("graph",
                "the matrix's {} and {} are not the same nodes; say ⟦bipartite⟧ if they are two types, or "
                "make it a data frame if it lists edges",
                counted(rows.rows, "row"), counted(columns.rows, "column"));
  }
  if (!rows.has_index) graph.ids = std::move(column_ids);
}

/// The file's reader takes the choices about edges, and leaves those about the nodes' columns.
void read_graph_file(const FileReader& read_file, GivenGraph& graph) {
  NetworkFiles files = std::exchange(graph.choices, {});
  if (files.directed || !files.time_column.empty())
    throw InputError(
        "with ⟦directed⟧ or ⟦time⟧, give the edges and the nodes both as files, or both in memory");
  for (const auto field :
       {&NetworkFiles::id_column, &NetworkFiles::type_column, &NetworkFiles::truth, &NetworkFiles::known})
    std::swap(files.*field, graph.choices.*field);
  std::swap(files.ignore, graph.choices.ignore);
  std::swap(files.categorical, graph.choices.categorical);
  const NamedNetwork read = read_file(files);
  graph.notes = read.notes;
  if (!read.covariate_names.empty() || !read.feature_names.empty())
    graph.notes.emplace_back("graph: the file's own covariates are not used beside input from memory");
  graph.has_sides = read.type_names.size() > 1;
  for (std::size_t node = 0; node < read.ids.size(); ++node)
    graph.ids.push_back(
        {.text = read.ids[node], .side = graph.has_sides ? read.type_names[read.network.types[node]] : ""});
  const bool weighted = has_weights(read.network) || !read.negative_layers.empty();
  Entries& edges = graph.network.edges;
  std::optional<GivenColumn>& layers = graph.network.edge_layers;
  if (!read.layer_names.empty()) layers = {"layer", GivenColumn::Kind::categories, {}, read.layer_names};
  for_each_edge(read.network, [&](int layer, const Edge& edge) {
    weighted ? edges.add(edge.source, edge.target, signed_weight(read, layer, edge))
             : edges.add(edge.source, edge.target);
    if (layers) layers->values.push_back(layer);
  });
}

}  // namespace

GivenGraph read_given_graph(GivenInput& input, const NetworkFiles& choices, const FileReader& read_file) {
  using enum GivenInput::Kind;
  GivenGraph graph;
  graph.choices = choices;
  if (input.kind == file) return read_graph_file(read_file, graph), graph;
  if (choices.unweighted && !choices.weight_column.empty())
    throw InputError("⟦weight⟧ and ⟦unweighted⟧ contradict each other");
  if (choices.directed && input.kind == undirected_graph)
    refuse_file("graph", "its edges have no direction; leave out ⟦directed⟧");
  const GivenTable& edges = input.tables["edges"];
  check_distinct_names(edges, "graph");
  GivenEdgeColumns columns(edges);
  read_tags(columns, graph);
  if (input.kind == edge_table) {
    const auto [source, target] = take_end_names(columns, choices);
    graph.notes.push_back(fmt::format("graph: edges join {} and {}", in_quotes(source), in_quotes(target)));
    read_ends({read_id_column(edges, columns.column(source), "graph", input.first_row),
               read_id_column(edges, columns.column(target), "graph", input.first_row)},
              graph);
  } else {
    if (!choices.source_column.empty() || !choices.target_column.empty())
      throw InputError("⟦source⟧ and ⟦target⟧ do not apply to this kind of graph");
    const GivenTable& nodes = input.tables.at("nodes");
    graph.ids = read_ids(nodes, GivenTable::index, "graph", input.first_row);
    graph.naming = nodes.has_index ? GivenGraph::Naming::listed : GivenGraph::Naming::numbered;
    graph.network.edges = std::move(input.edges);
    if (input.kind == matrix) read_matrix(input, graph);
  }
  read_weights(columns, graph);
  return graph;
}

std::vector<GivenId> read_ids(const GivenTable& table, int column, std::string_view what, int first_row) {
  const GivenColumn read = read_id_column(table, column, what, first_row);
  return each(read.values, [&](double level) { return id_at_level(read, static_cast<int>(level)); });
}

std::optional<int> find_given_column(const std::vector<std::string>& names, std::string_view role,
                                     const std::string& chosen, const Synonyms& usual) {
  if (chosen.empty()) return find_name(names, usual);
  if (const auto found = std::ranges::find(names, chosen); found != names.end()) return found - names.begin();
  throw InputError(fmt::format("there is no {} {}{}", role, in_quotes(chosen),
                               names.empty() ? "" : "; the choices are " + listed(names)));
}

void check_distinct_names(const GivenTable& table, std::string_view what) {
  if (std::set(table.names.begin(), table.names.end()).size() < table.names.size())
    refuse_file(what, "two columns have the same name");
}

}  // namespace hetcov
