#include "io/assembly/sparse_features.hpp"

#include "io/formats/listed_matrix.hpp"
#include "io/tables/input_file.hpp"

namespace hetcov {
namespace {

TableSchema feature_schema(const EdgeList& edges) {
  return {.option_prefix = "features=",
          .required = {{"id", "node", "node_id", "vertex", "name", "document", "doc", "doc_id", "row"},
                       {"feature", "feature_id", "word", "term", "token", "attribute", "variable", "column",
                        "col"}},
          .optional = {{"value", "count", "weight", "n", "freq", "frequency"}, {"type", "node_type"}},
          .id_columns = 1,
          .is_known_id = [&edges](std::string_view id) { return edges.has_id(id); }};
}

struct FeatureColumns {
  std::optional<int> id, feature, value, type;
};

/// What no name shows is taken in the order id, feature, value.
FeatureColumns find_feature_columns(const TableReader& table, const TableSchema& schema, Notes& notes) {
  FeatureColumns columns{table.find_column(schema.required[0]), table.find_column(schema.required[1]),
                         table.find_column(schema.optional[0]), table.find_column(schema.optional[1])};
  const bool is_named = columns.id && columns.feature;
  std::vector<std::string> unused;
  for (int column = 0; column < table.width(); ++column) {
    if (column == columns.id || column == columns.feature || column == columns.value ||
        column == columns.type)
      continue;
    if (table.is_index_column(column)) continue;
    if (columns.id && columns.feature && (columns.value || is_named)) {
      unused.push_back(table.column_name(column));
    } else {
      (!columns.id ? columns.id : !columns.feature ? columns.feature : columns.value) = column;
    }
  }
  if (!columns.id || !columns.feature || (!is_named && !unused.empty())) {
    refuse_file(table.file(),
                "features need the columns id, feature and perhaps value; a table with a column for "
                "each covariate goes to ⟦nodes⟧");
  }
  if (!unused.empty()) note_file(notes, table.file(), "not read: {}", listed(unused));
  return columns;
}

SparseFeatures read_feature_table(InputFile& input, const EdgeList& edges, const FeatureRows& nodes,
                                  Notes& notes) {
  const TableSchema schema = feature_schema(edges);
  TableReader table(input.rows(), schema, input.format(), notes);
  const FeatureColumns columns = find_feature_columns(table, schema, notes);
  if (edges.times.exists() && table.has_header() && table.find_column({edges.times.column})) {
    warn_file(
        notes, table.file(),
        "features cannot change, so they are summed over the column {}; covariates that change go to ⟦nodes⟧",
        in_quotes(edges.times.column));
  }
  NumberColumn numbers = table.number_column(columns.value.value_or(0));
  SparseFeatures features;
  NameIndex names;
  std::int64_t missing = 0;
  while (table.next()) {
    const int node = nodes.node_in_row(table, table.id(columns.id.value_or(0), "id"),
                                       columns.type ? table.cell(*columns.type) : "");
    const int feature = names.add(table.id(columns.feature.value_or(1), "feature"));
    if (feature == limits::nodes) table.refuse(more_than(feature, "features"));
    if (columns.value && is_missing(table.cell(*columns.value))) {
      ++missing;
      continue;
    }
    const double value = columns.value ? table.number(*columns.value, numbers, "value") : 1;
    if (value < 0)
      table.refuse("the value is negative, but features are amounts; signed covariates go to ⟦nodes⟧");
    if (value != 0) features.entries.add(node, feature, value);
  }
  if (missing > 0) note_file(notes, table.file(), "{} taken as 0", counted(missing, "missing value"));
  features.names = names.names();
  return features;
}

SparseFeatures read_feature_matrix(InputFile& input, const FeatureRows& nodes) {
  ListedMatrix matrix =
      is_numpy(input) ? read_numpy(input, "attr") : read_matrix_market(input.rows(), "value");
  expand_symmetry(matrix);
  const std::vector<int>& order = nodes.matrix_order;
  if (order.empty())
    refuse_file(input.name(), "a matrix of features needs ⟦nodes⟧, to say which node each row is");
  if (matrix.rows != std::ssize(order)) {
    refuse_file(input.name(), "the matrix has {}, but there are {}", counted(matrix.rows, "row"),
                counted(std::ssize(order), "node"));
  }
  if (matrix.entries.has_negatives())
    refuse_file(input.name(),
                "a value is negative, but features are amounts; signed covariates go to ⟦nodes⟧");
  SparseFeatures features{std::move(matrix.entries), {}};
  for (int& row : features.entries.rows) row = order[row];
  features.entries.values.resize(features.entries.rows.size(), 1);
  for (int col = 0; col < matrix.cols; ++col) features.names.push_back(std::to_string(matrix.first_id + col));
  return features;
}

}  // namespace

SparseFeatures read_sparse_features(const NetworkFiles& files, const EdgeList& edges,
                                    const FeatureRows& nodes, Notes& notes) {
  InputFile input(files.features, files.feature_format, Contents::features, notes);
  SparseFeatures features = is_numpy(input) || is_matrix_market(input.rows())
                                ? read_feature_matrix(input, nodes)
                                : read_feature_table(input, edges, nodes, notes);
  note_file(notes, input.name(), "{} with {}", counted(std::ssize(features.names), "sparse feature"),
            counted(std::ssize(features.entries.rows), "value"));
  return features;
}

}  // namespace hetcov
