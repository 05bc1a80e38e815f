// What every format is read into: the edges as the file lists them, with each id replaced by a number.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "io/formats/entries.hpp"
#include "io/tables/row_tags.hpp"
#include "io/tables/text_table.hpp"
#include "io/text/name_index.hpp"

namespace hetcov {

/// A set of ids: all of a network's, or those of one type where types may share ids.
struct EdgeSide {
  std::string name;
  NameIndex ids;
  std::vector<std::int64_t> first_lines;  ///< For each id; 0 where the file has no line for it.

  int add(std::string_view id, std::int64_t line) {
    const int number = ids.add(id);
    if (number == std::ssize(first_lines)) first_lines.push_back(line);
    return number;
  }
};

/// What the reader of a table of edges took on trust, to be checked once the whole table is known.
struct TableReading {
  std::array<std::string, 2> end_names;  ///< Empty without a header.
  bool ends_are_certain = false;         ///< The user chose them, or they are named source and target.
  std::vector<std::string> unread;       ///< The columns that might have been ends.
  std::string weight_name;
  bool weight_is_named = false;     ///< Rather than taken for its place.
  bool first_row_in_doubt = false;  ///< Nothing shows that it is no header.
  bool lacks_header = false;        ///< And the user did not say so.
  bool types_are_named = true;      ///< Else they count only if they tell equal ids apart.
  NameIndex type_names;
  std::array<std::vector<int>, 2> end_types;  ///< For each edge, if the table has columns of types.
};

/// When an edge ends, if it lasts from its time.
struct EndTime {
  int time = 0;          ///< A position among the values of the times.
  bool is_open = false;  ///< The edge is gone at that time.
};

/// The first values of a column or an attribute of the edges that is not read.
struct UnreadNumbers {
  std::string name;
  std::vector<double> values;
};

struct EdgeList {
  std::string file;
  std::vector<EdgeSide> sides = std::vector<EdgeSide>(1);
  Entries edges;              ///< Ends are numbered through the sides in turn.
  RowTags times, layers;      ///< Of the edges, if the user or the file names them.
  std::vector<EndTime> ends;  ///< If there are any, a missing time is no bound.
  std::vector<int> lines;     ///< Of the edges, if their reader was asked to keep them.
  std::vector<UnreadNumbers> unread_numbers;
  bool is_undirected = false;           ///< The file says so, of some edges at least.
  bool declares_nodes = false;          ///< The file lists its nodes, so its ids are beyond doubt.
  bool is_numbered = false;             ///< The file has no ids, so they count its nodes.
  std::optional<TextTable> attributes;  ///< Of the nodes. The first column holds their ids.
  std::optional<TableReading> table;

  bool has_sides() const { return sides.size() > 1; }
  bool has_id(std::string_view id) const;
  /// The number of the side's first id. One past the last side gives the count of all ids.
  int first_number(int side) const;
  int id_count() const { return first_number(static_cast<int>(sides.size())); }

  /// In a list of one side: the id's number. Throws InputError if the id is empty or beyond the limits.
  int add_id(std::string_view id, std::int64_t line);
  /// Keeps the values among `unread_numbers`, if all are numbers or missing.
  void add_unread(std::string name, const NameIndex& values);
};

/// Drops the edges for which `is_dropped(position)` holds, and returns their count.
std::int64_t drop_edges(EdgeList& list, const std::function<bool(std::size_t)>& is_dropped);

/// Replaces each id of a side. Ids that get the same name become one; an id that gets "" goes, with its
/// edges, whose count is returned.
std::int64_t rename_ids(EdgeList& list, int side,
                        const std::function<std::string(std::string_view)>& new_name);

/// Parts the ids of a list of one side. `side_of(edge, end)` gives the side of a source (0) or a target (1).
void split_sides(EdgeList& list, const std::vector<std::string>& names,
                 const std::function<int(std::size_t, int)>& side_of);

}  // namespace hetcov
