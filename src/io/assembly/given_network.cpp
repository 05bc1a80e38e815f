#include "io/assembly/given_network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <hetcov/core/error.hpp>
#include <numeric>

#include "core/each.hpp"
#include "io/assembly/finish_network.hpp"
#include "io/assembly/timeline.hpp"
#include "io/detect/edge_columns.hpp"
#include "io/detect/settle.hpp"
#include "io/formats/listed_matrix.hpp"
#include "io/limits.hpp"
#include "io/text/unicode.hpp"
#include "network/snapshots.hpp"

namespace hetcov {
namespace {

constexpr std::string_view given_graph = "graph";
constexpr std::string_view given_covariates = "covariates";

/// `place` names an entry by its row and column.
void check_entries(const Entries& entries, std::size_t rows, std::size_t cols, double least,
                   std::string_view source, const std::function<std::string(int, int)>& place) {
  const auto lie_below = [](const std::vector<int>& numbers, std::size_t count) {
    return std::ranges::all_of(numbers, [&](int number) { return static_cast<std::size_t>(number) < count; });
  };
  if (entries.rows.size() != entries.cols.size() || !lie_below(entries.rows, rows) ||
      !lie_below(entries.cols, cols) ||
      (!entries.values.empty() && entries.values.size() != entries.rows.size()))
    refuse_file(source, "its entries do not fit its size");
  for (std::size_t i = 0; i < entries.values.size(); ++i) {
    const double value = entries.values[i];
    if (value >= least && value <= limits::magnitude) continue;
    refuse_file(source, "{} is {}", place(entries.rows[i], entries.cols[i]),
                std::isnan(value)         ? "missing"
                : value < 0 && least == 0 ? fmt::format("negative ({})", value)
                                          : fmt::format("{}, beyond the limit of 1e100", value));
  }
}

/// The column's values, numbered by first appearance; −1 where they are missing.
std::vector<int> numbered_values(const GivenColumn& column, NameIndex& names) {
  std::vector<int> numbers(column.values.size(), -1);
  for (int node = 0; node < std::ssize(numbers); ++node) {
    if (!std::isnan(column.values[node])) numbers[node] = add_in_any_form(names, text_at(column, node));
  }
  return numbers;
}

CovariateText given_covariate(GivenColumn column, bool declared_categorical) {
  CovariateText covariate{{column.name, {}}, declared_categorical};
  covariate.declared_categorical |= column.kind == GivenColumn::Kind::categories;
  const bool is_text = column.kind == GivenColumn::Kind::text && !declared_categorical;
  for (int node = 0; (is_text || covariate.declared_categorical) && node < std::ssize(column.values); ++node)
    covariate.cells.push_back(trimmed(text_at(column, node)));
  if (!is_text) covariate.values = std::move(column.values);
  return covariate;
}

void add_given_covariates(GivenNetwork& given, const NetworkFiles& choices, NodeTable& table) {
  const std::vector<std::string> names = each(given.covariates, &GivenColumn::name);
  if (names.empty() && !(choices.ignore.empty() && choices.categorical.empty()))
    throw InputError("⟦ignore⟧ and ⟦categorical⟧ name covariates, but there are none");
  const ColumnNames header(table.file, names, static_cast<int>(names.size()), 0);
  std::vector<bool> ignored(names.size()), categorical(names.size());
  for (const std::string& name : choices.ignore) ignored[header.chosen_column(name, "⟦ignore⟧")] = true;
  for (const std::string& name : choices.categorical)
    categorical[header.chosen_column(name, "⟦categorical⟧")] = true;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (ignored[i]) {
      table.left_out.push_back(names[i]);
      continue;
    }
    check_given_column(given.covariates[i], given.ids);
    table.covariates.push_back(given_covariate(std::move(given.covariates[i]), categorical[i]));
  }
}

ClassColumn given_classes(const GivenColumn& column, std::string_view flag,
                          const std::vector<std::string>& ids, NodeTable& table) {
  check_given_column(column, ids);
  ClassColumn classes;
  classes.labels = numbered_values(column, classes.names);
  if (classes.names.size() == 0) throw InputError(fmt::format("{} has no values", flag));
  table.left_out.push_back(column.name);
  return classes;
}

NodeTable given_table(GivenNetwork& given, const NetworkFiles& choices, Notes& notes) {
  NodeTable table;
  table.file = given_covariates;
  for (const std::string& id : given.ids) table.ids.push_back(id);
  table.lines.resize(given.ids.size());
  std::ranges::iota(table.lines, 1);
  if (given.types) {
    check_given_column(*given.types, given.ids);
    table.types = numbered_values(*given.types, table.type_names);
    if (const auto lacking = std::ranges::find(table.types, -1); lacking != table.types.end()) {
      throw InputError(fmt::format("the node {} has no type in {}",
                                   in_quotes(given.ids[lacking - table.types.begin()]),
                                   in_quotes(given.types->name)));
    }
    if (table.type_names.size() > limits::node_types)
      throw InputError(more_than(limits::node_types, "node types"));
    note_file(notes, in_quotes(given.types->name), "node types");
  }
  if (given.truth) {
    table.truth = given_classes(*given.truth, "⟦truth⟧", given.ids, table);
    note_file(notes, in_quotes(given.truth->name), "known classes, hidden from the method");
  }
  if (given.known) {
    table.known = given_classes(*given.known, "⟦known⟧", given.ids, table);
    note_file(notes, in_quotes(given.known->name), "classes that the fit is told");
  }
  table.times = given_tags(given.row_times, given.ids.size(), given_covariates);
  add_given_covariates(given, choices, table);
  return table;
}

/// The caller has matched the ids already, so what would part them in a file is here a refusal.
void check_given_sides(const GivenNetwork& given, const NetworkFiles& choices, Notes& notes) {
  const auto& [source, target] = given.end_names;
  if (source.empty() || given.types || names_both_ends({source, target})) return;
  EdgeList list;
  list.file = given_graph;
  for (const std::string& id : given.ids) list.sides[0].add(id, 0);
  if (list.id_count() < std::ssize(given.ids)) return;  // Ids that differ, but are written alike.
  list.edges = given.edges;
  list.table.emplace().end_names = given.end_names;
  settle_sides(list, {choices, NodeTable(), notes});
  if (!list.has_sides()) return;
  refuse_file(given_graph,
              "{} and {} seem to be two types that share their ids; say ⟦bipartite⟧ or ⟦one_mode⟧",
              in_quotes(source), in_quotes(target));
}

void check_given_symmetry(const Entries& entries, Notes& notes) {
  bool has_upper = false, has_lower = false;
  for (std::size_t i = 0; i < entries.rows.size() && !(has_upper && has_lower); ++i) {
    has_upper |= entries.rows[i] < entries.cols[i];
    has_lower |= entries.rows[i] > entries.cols[i];
  }
  if (!has_upper || !has_lower || lists_both_directions(entries)) return;
  warn_file(
      notes, given_graph,
      "the matrix is not symmetric, so each pair of nodes gets the larger of its two entries; say ⟦one_mode⟧ "
      "if that is meant, ⟦directed⟧ to keep both, or ⟦bipartite⟧ if rows and columns are different nodes");
}

/// Leaves one node for each individual, and returns its first row.
std::vector<int> merge_rows(const std::vector<int>& row_individuals, Entries& edges, Entries& features,
                            NamedNetwork& result) {
  std::vector<int> first_rows;
  for (int row = 0; row < std::ssize(result.ids); ++row) {
    if (row_individuals.empty() || row_individuals[row] == std::ssize(first_rows)) first_rows.push_back(row);
  }
  if (row_individuals.empty()) return first_rows;
  for (std::vector<int>* rows : {&edges.rows, &edges.cols, &features.rows})
    *rows = picked(row_individuals, *rows);
  result.ids = picked(result.ids, first_rows);
  result.network.types = picked(result.network.types, first_rows);
  return first_rows;
}

}  // namespace

void check_given_column(const GivenColumn& column, const std::vector<std::string>& ids) {
  if (column.values.size() != ids.size()) {
    throw InputError(fmt::format("{} has {}, but there are {}", in_quotes(column.name),
                                 counted(std::ssize(column.values), "value"),
                                 counted(std::ssize(ids), "node")));
  }
  const bool has_levels = column.kind != GivenColumn::Kind::numbers;
  const double least = has_levels ? 0 : -limits::magnitude;
  const double most = has_levels ? std::ssize(column.levels) - 1 : limits::magnitude;
  for (std::size_t node = 0; node < ids.size(); ++node) {
    if (const double value = column.values[node]; value < least || value > most) {
      throw InputError(fmt::format("{} is {} for the node {}, but must lie between {} and {}",
                                   in_quotes(column.name), value, in_quotes(ids[node]), least, most));
    }
  }
}

std::string text_at(const GivenColumn& column, int node) {
  const double value = column.values[node];
  if (std::isnan(value)) return "";
  return column.kind == GivenColumn::Kind::numbers ? fmt::format("{}", value)
                                                   : column.levels[static_cast<int>(value)];
}

void check_given_entries(GivenNetwork& given) {
  const std::vector<std::string>& ids = given.ids;
  check_entries(
      given.edges, ids.size(), ids.size(), -limits::magnitude, given_graph, [&](int source, int target) {
        return fmt::format("the weight between {} and {}", in_quotes(ids[source]), in_quotes(ids[target]));
      });
  SparseFeatures& features = given.features;
  check_entries(features.entries, ids.size(), features.names.size(), 0,
                "sparse covariates are amounts, such as counts", [&](int node, int feature) {
                  return fmt::format("{} of the node {}", in_quotes(features.names[feature]),
                                     in_quotes(ids[node]));
                });
  features.entries.values.resize(features.entries.rows.size(), 1);
}

RowTags given_tags(const std::optional<GivenColumn>& column, std::size_t rows, std::string_view source) {
  if (!column) return {};
  RowTags tags{std::string(source), column->name};
  const auto is_valid = [&](double value) {
    return std::isnan(value) || (value >= 0 && value < column->levels.size());
  };
  if (column->values.size() != rows || !std::ranges::all_of(column->values, is_valid))
    refuse_file(source, "{} does not have one value for each row", in_quotes(column->name));
  for (const double value : column->values)
    tags.add(std::isnan(value) ? std::string_view() : column->levels[static_cast<int>(value)], 0);
  return tags;
}

AssembledNetwork assemble_network(GivenNetwork given, NetworkFiles choices) {
  if (given.edge_times) choices.time_column = given.edge_times->name;
  check_time_choices(choices);
  const std::vector<std::string>& ids = given.ids;
  if (choices.bipartite && choices.one_mode) throw InputError("⟦one_mode⟧ contradicts ⟦bipartite⟧");
  if (ids.empty()) refuse_file(given_graph, "it has no nodes");
  check_given_entries(given);
  SparseFeatures& features = given.features;

  AssembledNetwork result;
  if (!choices.one_mode) {
    check_given_sides(given, choices, result.notes);
    if (given.is_square_matrix && !choices.directed) check_given_symmetry(given.edges, result.notes);
  }
  const NodeTable table = given_table(given, choices, result.notes);
  result.type_names = given.types ? table.type_names.names() : std::vector<std::string>{"1"};
  result.network.types = given.types ? table.types : std::vector<int>(ids.size());
  result.ids = std::move(given.ids);
  EdgeList list;
  list.file = given_graph;
  list.times = given_tags(given.edge_times, given.edges.rows.size(), given_graph);
  list.layers = given_tags(given.edge_layers, given.edges.rows.size(), given_graph);
  list.edges = std::move(given.edges);
  for (GivenColumn& column : given.unread_edge_columns)
    list.unread_numbers.push_back({std::move(column.name), std::move(column.values)});
  const std::vector<int> row_individuals = Individuals(table).rows;
  const std::vector<int> first_rows = merge_rows(row_individuals, list.edges, features.entries, result);
  if (choices.bipartite) result.end_types = types_of_ends(list.edges, result.network.types);
  finish_network(table, row_individuals, std::move(features), std::move(list), choices, result);
  result.id_positions = given.edge_times ? picked(first_rows, result.network.individuals) : first_rows;
  return result;
}

}  // namespace hetcov
