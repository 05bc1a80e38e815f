#include "io/assembly/finish_network.hpp"

#include <cmath>
#include <hetcov/core/error.hpp>

#include "core/each.hpp"
#include "io/assembly/edge_layers.hpp"
#include "io/assembly/merge_entries.hpp"
#include "io/assembly/periods.hpp"
#include "io/assembly/timeline.hpp"
#include "io/detect/covariate_typing.hpp"
#include "io/detect/settle.hpp"

namespace hetcov {
namespace {

/// Gives each node the entries of its row, if it has one.
void add_rows_of_nodes(Entries entries, int rows, int cols, const std::vector<int>& node_rows, Entries& all) {
  if (entries.rows.empty()) return;
  const SparseMatrix matrix = summed_matrix(std::move(entries), rows, cols);
  for (int node = 0; node < std::ssize(node_rows); ++node) {
    const int row = node_rows[node];
    if (row < 0) continue;
    for (auto entry = matrix.offsets[row]; entry < matrix.offsets[row + 1]; ++entry)
      all.add(node, matrix.indices[entry], matrix.value(entry));
  }
}

/// The columns are typed as the table has them, and their rows are then handed to the nodes.
/// Returns each node's row, or −1.
std::vector<int> add_covariates_over_time(const NodeTable& table, const std::vector<int>& row_individuals,
                                          SparseFeatures& features, EdgeList& edges,
                                          const NetworkFiles& files, NamedNetwork& result) {
  NamedNetwork rows;
  rows.type_names = result.type_names;
  for (int row = 0; row < table.row_count(); ++row) {
    rows.ids.emplace_back();
    rows.network.types.push_back(result.network.types[table.times.exists() ? row_individuals[row] : row]);
  }
  SparseFeatures of_rows{{}, std::move(features.names)};
  add_covariates(table, rows, of_rows);
  result.notes.append_range(rows.notes);
  const int individuals = static_cast<int>(result.ids.size());
  std::vector<int> node_rows = spread_over_time(table, row_individuals, edges, files, result);

  const Matrix& values = rows.network.covariates.values;
  Covariates& covariates = result.network.covariates;
  covariates.columns = std::move(rows.network.covariates.columns);
  result.covariate_names = std::move(rows.covariate_names);
  result.covariate_sources = std::move(rows.covariate_sources);
  if (values.cols() > 0) covariates.values = Matrix(static_cast<int>(node_rows.size()), values.cols(), NAN);
  for (int node = 0; node < std::ssize(node_rows); ++node) {
    const int row = node_rows[node];
    for (int col = 0; col < values.cols() && row >= 0; ++col) covariates.values(node, col) = values(row, col);
  }
  features.names = std::move(of_rows.names);
  const int width = static_cast<int>(features.names.size());
  Entries of_nodes;
  add_rows_of_nodes(std::move(features.entries), individuals, width, result.network.individuals, of_nodes);
  add_rows_of_nodes(std::move(of_rows.entries), table.row_count(), width, node_rows, of_nodes);
  features.entries = std::move(of_nodes);
  return node_rows;
}

Labels classes_of_nodes(const ClassColumn& classes, const std::vector<int>& node_rows) {
  if (classes.labels.empty()) return {};
  return each(node_rows, [&](int row) { return row < 0 ? -1 : classes.labels[row]; });
}

}  // namespace

void check_time_choices(const NetworkFiles& files) {
  parse_period(files.period);
  if (files.time_column.empty() &&
      (!files.period.empty() || !files.node_time_column.empty() || files.date_order != DateOrder::detect))
    throw InputError("⟦period⟧, ⟦node_time⟧ and ⟦date_order⟧ need ⟦time⟧, the column of the edges' times");
}

std::vector<int> types_of_ends(const Entries& edges, const std::vector<int>& types) {
  if (edges.rows.empty()) return {};
  const int source = types[edges.rows[0]], target = types[edges.cols[0]];
  const auto are_all = [&](const std::vector<int>& ends, int type) {
    return std::ranges::all_of(ends, [&](int node) { return types[node] == type; });
  };
  if (source == target || !are_all(edges.rows, source) || !are_all(edges.cols, target)) return {};
  return {source, target};
}

void finish_network(const NodeTable& table, const std::vector<int>& row_individuals, SparseFeatures features,
                    EdgeList edges, const NetworkFiles& files, NamedNetwork& result) {
  check_unread_numbers(edges, files, result.notes);
  std::vector<int> node_rows = first_numbers(table.row_count());
  if (edges.times.exists()) {
    node_rows = add_covariates_over_time(table, row_individuals, features, edges, files, result);
  } else {
    node_rows.resize(result.ids.size(), -1);
    add_covariates(table, result, features);
  }
  result.truth = classes_of_nodes(table.truth, node_rows);
  result.class_names = table.truth.names.names();
  result.known = classes_of_nodes(table.known, node_rows);
  result.known_names = table.known.names.names();
  if (!features.entries.rows.empty()) {
    result.feature_names = std::move(features.names);
    result.network.covariates.features =
        summed_matrix(std::move(features.entries), static_cast<int>(result.ids.size()),
                      static_cast<int>(result.feature_names.size()));
  }
  add_merged_edges(std::move(edges), files, result);
  for (const std::string& name : result.type_names) result.network.type_names.push_back(printable(name));
  for (const std::string& note : result.notes) {
    if (note.starts_with(warning_mark)) result.warnings.push_back(note.substr(warning_mark.size()));
  }
}

}  // namespace hetcov
