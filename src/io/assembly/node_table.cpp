#include "io/assembly/node_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "io/csv_writer.hpp"
#include "io/detect/column_profile.hpp"
#include "io/detect/column_words.hpp"
#include "io/detect/lookalikes.hpp"
#include "io/text/unicode.hpp"

namespace hetcov {
namespace {

struct NodeColumns {
  int id = 0;
  std::optional<int> type, truth, known, time;
  std::vector<int> covariates;
};

/// In any spelling of a number.
bool is_end(std::string_view id, const EdgeList& edges) {
  if (edges.has_id(id)) return true;
  return !id.empty() && is_digit(id[0]) &&
         (edges.has_id(number_key(id)) || edges.has_id(fmt::format("{}.0", id)));
}

TableSchema node_schema(const NetworkFiles& files, const EdgeList& edges) {
  TableSchema schema;
  schema.option_prefix = "nodes=";
  const bool id_is_named = !files.id_column.empty() && !looks_numeric(files.id_column);
  schema.required = {id_is_named ? Synonyms{files.id_column} : node_id_synonyms()};
  schema.optional = {node_type_synonyms()};
  for (const std::string& name : {files.type_column, files.truth, files.known, files.node_time_column}) {
    if (!looks_numeric(name)) schema.optional.push_back({name});
  }
  schema.id_columns = 1;
  schema.is_known_id = [&edges](std::string_view id) { return is_end(id, edges); };
  return schema;
}

/// Among the distinct values of its first rows, so that a column of small codes counts for little.
int count_known_ids(const TextColumn& column, const EdgeList& edges) {
  constexpr int enough_rows = 5000;
  NameIndex known;
  for (int row = 0; row < std::min(column.cells.size(), enough_rows); ++row) {
    if (is_end(column.cells[row], edges)) known.add(column.cells[row]);
  }
  return known.size();
}

/// A column named like ids holds them, and else the first does; unless the edges know far more of another.
int find_id_column(const TextTable& table, const NetworkFiles& files, const EdgeList& edges) {
  const ColumnNames& header = table.header;
  if (!files.id_column.empty()) return header.chosen_column(files.id_column, "⟦id⟧");
  const std::optional<int> named = header.find_column(node_id_synonyms());
  // Nodes that are only numbered may take any names, and any column of counts would pass for their numbers.
  if (named && edges.is_numbered &&
      (name_key(header.column_name(*named)) == "id" || table.row_count() == edges.id_count()) &&
      !table.columns[0].is_index) {
    return *named;
  }
  const int first = header.width() > 1 && table.columns[0].is_index ? 1 : 0;
  int best = named.value_or(first), most = count_known_ids(table.columns[best], edges);
  const auto prefer = [&](int column, int factor) {
    const int known = count_known_ids(table.columns[column], edges);
    if (known <= factor * most ||
        (factor > 1 && 2 * known < std::min({table.row_count(), edges.id_count(), 5000})))
      return;
    best = column;
    most = known;
  };
  const bool is_id = named && name_key(header.column_name(*named)) == "id";
  for (const int column : {header.find_column({"name"}).value_or(first), first, 0})
    prefer(column, named && (most > 0 || is_id) ? 2 : 1);
  for (int column = 1; column < std::min(header.width(), 64); ++column) {
    // Counts and codes among the covariates are numbers too.
    if (!looks_numeric(table.columns[column].cells[0]) || names_ids(header.column_name(column)))
      prefer(column, 2);
  }
  return best;
}

NodeColumns find_node_columns(const TextTable& table, int id, const NetworkFiles& files,
                              const EdgeList& edges) {
  const ColumnNames& header = table.header;
  NodeColumns columns;
  std::vector<bool> taken(header.width());
  for (const std::string& name : files.ignore) taken[header.chosen_column(name, "⟦ignore⟧")] = true;
  columns.id = id;
  taken[id] = true;
  if (!files.truth.empty()) {
    columns.truth = header.chosen_column(files.truth, "⟦truth⟧");
    taken[*columns.truth] = true;
  }
  if (!files.known.empty()) {
    columns.known = header.chosen_column(files.known, "⟦known⟧");
    if (taken[*columns.known])
      refuse_file(header.file(), "⟦known⟧ names the same column as ⟦truth⟧, ⟦ignore⟧ or the ids");
    taken[*columns.known] = true;
  }
  if (!files.node_time_column.empty()) {
    columns.time = header.chosen_column(files.node_time_column, "⟦node_time⟧");
  } else if (edges.times.exists() && header.has_header()) {
    columns.time = header.find_column({edges.times.column});
    if (columns.time && taken[*columns.time]) columns.time.reset();
  }
  if (columns.time) taken[*columns.time] = true;
  if (!files.type_column.empty()) {
    columns.type = header.chosen_column(files.type_column, "⟦type⟧");
    if (columns.type == columns.truth) refuse_file(header.file(), "⟦truth⟧ and ⟦type⟧ name the same column");
    if (columns.type == columns.known) refuse_file(header.file(), "⟦known⟧ and ⟦type⟧ name the same column");
  } else if (const auto type = header.find_column(node_type_synonyms()); type && !taken[*type]) {
    columns.type = type;
  }
  for (int column = 0; column < header.width(); ++column) {
    if (!taken[column] && column != columns.type && !table.columns[column].is_index)
      columns.covariates.push_back(column);
  }
  return columns;
}

void note_node_columns(const TextTable& table, const NodeColumns& columns, const NetworkFiles& files,
                       Notes& notes) {
  const ColumnNames& header = table.header;
  const auto note = [&](int column, std::string_view use) {
    note_file(notes, header.file(), "column {}: {}", in_quotes(header.column_name(column)), use);
  };
  if (!header.has_header())
    note_file(notes, header.file(), "no header; ⟦type⟧ and ⟦truth⟧ take column numbers");
  if (!files.nodes.empty()) note(columns.id, "ids");
  if (columns.type) note(*columns.type, "node types");
  if (columns.time) note(*columns.time, "times");
  if (columns.truth) note(*columns.truth, "known classes, hidden from the method");
  if (columns.known) note(*columns.known, "classes that the fit is told");
  for (const std::string& name : files.ignore) note(header.chosen_column(name, "⟦ignore⟧"), "ignored");
  if (columns.id != 0 && table.columns[0].is_index) note(0, "ignored, as row numbers");
}

TextTable read_node_file(InputFile& input, const NetworkFiles& files, const EdgeList& edges, Notes& notes) {
  TableReader reader(input.rows(), node_schema(files, edges), input.format(), notes);
  if (reader.layout().first_row_in_doubt && reader.next()) {
    reader.refuse(
        "ambiguous: {} may be a heading or a node without edges; say ⟦header nodes={}⟧ or "
        "⟦header nodes=none⟧",
        in_quotes(reader.cell(0)), reader.line());
  }
  TextTable table{static_cast<const ColumnNames&>(reader), {}, {}};
  for (int column = 0; column < reader.width(); ++column) {
    table.columns.push_back(
        {reader.column_name(column), {}, reader.number_column(column), reader.is_index_column(column)});
  }
  const std::int64_t most_rows =
      std::min(limits::nodes, limits::covariate_cells / std::max(reader.width(), 1));
  while (reader.next()) {
    if (table.row_count() == most_rows)
      reader.refuse("more than {} rows, the limit at this width", most_rows);
    for (int column = 0; column < reader.width(); ++column)
      table.columns[column].cells.push_back(reader.cell(column));
    table.lines.push_back(reader.line());
  }
  if (table.row_count() == 0) refuse_file(input.name(), "the table has a header but no nodes");
  return table;
}

/// Adds the attributes that the table has no column for.
void join_attributes(TextTable& table, int id, const TextTable& attributes, Notes& notes) {
  const TextList& ids = attributes.columns[0].cells;
  NameIndex rows;
  for (int row = 0; row < ids.size(); ++row) rows.add(ids[row]);
  std::vector<std::string> added, unread;
  for (const TextColumn& attribute : std::span(attributes.columns).subspan(1)) {
    const bool is_second_type =
        find_name({attribute.name}, node_type_synonyms()) && table.header.find_column(node_type_synonyms());
    if (rows.size() < ids.size() || is_second_type || table.header.find_column({attribute.name})) {
      unread.push_back(attribute.name);
      continue;
    }
    TextColumn column{attribute.name, {}};
    column.is_declared_text = attribute.is_declared_text;
    for (int row = 0; row < table.row_count(); ++row) {
      const std::string_view name = table.columns[id].cells[row];
      const std::optional<int> found = rows.find(name) ? rows.find(name) : rows.find(number_key(name));
      column.cells.push_back(found ? attribute.cells[*found] : "");
    }
    table.add(std::move(column));
    added.push_back(attribute.name);
  }
  const std::string& file = attributes.header.file();
  if (!added.empty()) note_file(notes, file, "its attributes {} join {}", listed(added), table.header.file());
  if (!unread.empty())
    note_file(notes, file, "its attributes {} give way to {}", listed(unread), table.header.file());
}

/// A table of clusters can come back as a node table, with the guards that its ids were given.
std::string_view unguarded_id(std::string_view id, const EdgeList& edges) {
  const std::string_view plain = without_formula_guard(id);
  return plain != id && !edges.has_id(id) && edges.has_id(plain) ? plain : id;
}

ClassColumn read_classes(const TextColumn& column, std::string_view flag, NodeTable& nodes, Notes& notes) {
  ClassColumn classes;
  for (int row = 0; row < column.cells.size(); ++row) {
    const std::string_view label = trimmed(column.cells[row]);
    classes.labels.push_back(is_missing(label) ? -1 : add_in_any_form(classes.names, label));
  }
  if (classes.names.size() == 0)
    refuse_file(nodes.file, "the {} column {} has no values", flag, in_quotes(column.name));
  if (const std::string remark = describe_lookalikes(classes.names); !remark.empty())
    warn_file(notes, nodes.file, "the known classes {}; spell each class one way", remark);
  nodes.left_out.push_back(column.name);
  return classes;
}

NodeTable node_table_of(const TextTable& table, int id, const NetworkFiles& files, const EdgeList& edges,
                        Notes& notes) {
  const NodeColumns columns = find_node_columns(table, id, files, edges);
  note_node_columns(table, columns, files, notes);
  NodeTable nodes;
  nodes.file = table.header.file();
  nodes.id_name = table.header.column_name(id);
  nodes.lines = table.lines;
  nodes.times.file = nodes.file;
  if (columns.time) nodes.times.column = table.header.column_name(*columns.time);
  for (int row = 0; row < table.row_count(); ++row) {
    const auto refuse = [&](std::string_view cause) { refuse_line(nodes.file, table.lines[row], cause); };
    const auto name_in = [&](int column, std::string_view role) {
      const std::string_view cell = table.columns[column].cells[row];
      if (cell.empty()) refuse(fmt::format("the {} is empty", role));
      if (cell.size() > limits::id_bytes)
        refuse(fmt::format("the {} is longer than {} bytes, which is the limit", role, limits::id_bytes));
      return cell;
    };
    nodes.ids.push_back(unguarded_id(name_in(id, "id"), edges));
    nodes.distinct_ids.add(nodes.ids[row]);
    if (columns.type && is_missing(table.columns[*columns.type].cells[row]))
      refuse(fmt::format("the type is missing; fill it in, or say ⟦ignore {}⟧",
                         printable(table.columns[*columns.type].name)));
    if (columns.type && nodes.types.emplace_back(add_in_any_form(
                            nodes.type_names, name_in(*columns.type, "type"))) == limits::node_types)
      refuse(more_than(limits::node_types, "node types"));
    if (columns.time) nodes.times.add(table.columns[*columns.time].cells[row], table.lines[row]);
  }
  if (const std::string_view last = nodes.ids[table.row_count() - 1];
      is_among(name_key(last), "total totals grandtotal sum") && !edges.has_id(last) &&
      files.ids != IdRule::as_typed)
    warn(notes, fmt::format("{}, line {}: {} is read as a node, but has no edge; delete the row if it holds "
                            "totals, or say ⟦ids as-typed⟧",
                            nodes.file, table.lines.back(), in_quotes(last)));
  if (columns.truth) nodes.truth = read_classes(table.columns[*columns.truth], "⟦truth⟧", nodes, notes);
  if (columns.known) nodes.known = read_classes(table.columns[*columns.known], "⟦known⟧", nodes, notes);
  for (const std::string& name : files.ignore)
    nodes.left_out.push_back(table.header.column_name(table.header.chosen_column(name, "⟦ignore⟧")));

  std::vector<bool> categorical(table.columns.size());
  for (const std::string& name : files.categorical)
    categorical[table.header.chosen_column(name, "⟦categorical⟧")] = true;
  for (const int column : columns.covariates) {
    const TextColumn& text = table.columns[column];
    CovariateText& covariate = nodes.covariates.emplace_back(
        CovariateText{{text.name, {}, text.numbers, false, text.is_declared_text}, categorical[column]});
    for (int row = 0; row < table.row_count(); ++row) covariate.cells.push_back(trimmed(text.cells[row]));
  }
  return nodes;
}

}  // namespace

Synonyms node_id_synonyms() {
  return {"id", "node", "node_id", "vertex", "vertex_id", "name", "node_name"};
}

Synonyms node_type_synonyms() {
  return {"type", "node_type", "vertex_type", "bipartite"};
}

NameIndex likely_node_ids(InputFile& input) {
  const TableSample& sample = likeliest_sample(input.samples());
  TableLayout layout;
  layout.delimiter = sample.delimiter;
  layout.width = usual_width(sample.rows);
  NameIndex ids;
  for (const ColumnProfile& column : profile_columns(input.rows(), layout, input.format())) {
    if (2 * column.values.size() < column.count) continue;
    for (int value = 0; value < column.values.size(); ++value) ids.add(column.values[value]);
    if (column.kind == ColumnProfile::Kind::text || !column.counts_rows) break;
  }
  return ids;
}

NodeTable read_node_table(InputFile* input, const NetworkFiles& files, const EdgeList& edges, Notes& notes) {
  if (input == nullptr)
    return edges.attributes ? node_table_of(*edges.attributes, 0, files, edges, notes) : NodeTable();
  TextTable table = read_node_file(*input, files, edges, notes);
  const int id = find_id_column(table, files, edges);
  if (edges.attributes) join_attributes(table, id, *edges.attributes, notes);
  return node_table_of(table, id, files, edges, notes);
}

NodeTable read_further_nodes(InputFile& input, NetworkFiles files, const EdgeList& edges, Notes& notes) {
  const TextTable table = read_node_file(input, files, edges, notes);
  const std::vector<std::string> unwanted = std::exchange(files.ignore, {});
  for (const TextColumn& column : table.columns) {
    if (std::ranges::contains(unwanted, column.name)) files.ignore.push_back(column.name);
  }
  return node_table_of(table, find_id_column(table, files, edges), files, edges, notes);
}

}  // namespace hetcov
