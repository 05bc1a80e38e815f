#include "io/formats/edge_table.hpp"

#include <algorithm>

#include "io/formats/edge_rows.hpp"

namespace hetcov {
namespace {

void read_edge_table(const Reading& reading, EdgeList& list) {
  InputFile& input = reading.input;
  read_edge_table_as(detect_layout(input.rows(), edge_schema(reading.files), input.format(), reading.notes),
                     reading, list, /*keeps_lines=*/false);
}

}  // namespace

void read_edge_table_as(TableLayout layout, const Reading& reading, EdgeList& list, bool keeps_lines) {
  RowReader& rows = reading.input.rows();
  const TableFormat& format = reading.input.format();
  const std::vector<ColumnProfile> profiles = profile_columns(rows, layout, format);
  TableReader table(rows, std::move(layout), format, reading.notes);
  TableReading& taken = list.table.emplace();
  taken.first_row_in_doubt = table.layout().first_row_in_doubt;
  taken.lacks_header = !table.has_header() && !format.header_line;
  EdgeColumns columns = find_edge_columns(table, profiles, reading, taken);
  columns.keeps_lines = keeps_lines;
  read_edge_rows(table, columns, list);
  for (const int column : columns.unread) {
    if (column < std::ssize(profiles) && !profiles[column].counts_rows)
      list.add_unread(table.column_name(column), profiles[column].values);
  }
  // Empty dictionaries are NetworkX's way to write an unweighted graph.
  std::vector<double>& weights = list.edges.values;
  if (!columns.attribute.empty() && std::ranges::count(weights, 1.0) == std::ssize(weights)) weights.clear();
}

extern const Format edge_table_format = {"edges", "a table of edges", [](const Reading&) { return true; },
                                         read_edge_table, /*has_no_mark=*/true};

}  // namespace hetcov
