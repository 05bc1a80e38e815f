#include "io/assembly/node_register.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "core/each.hpp"
#include "core/parallel.hpp"
#include "io/detect/column_words.hpp"
#include "io/text/unicode.hpp"

namespace hetcov {

NodeRegister::NodeRegister(EdgeList& list, const Evidence& evidence)
    : type_names(evidence.table.type_names.names()),
      list_(list),
      evidence_(evidence),
      table_(evidence.table) {
  if (list_.is_numbered) name_numbered_nodes();
  if (list_.has_sides()) {
    side_types_ = match_types_to_sides(list_, evidence, type_names);
  } else {
    side_types_ = {0};
    if (type_names.empty()) type_names = {"1"};
  }
  for (const EdgeSide& side : list_.sides) {
    listed_ids_.push_back(side.ids.size());
    nodes_.emplace_back(side.ids.size(), -1);
  }
  ids.reserve(std::max(list_.id_count(), table_.row_count()));
  add_table_rows();
  add_other_ids();
  renumber_edges();
  check_table_covers_ends();
}

/// A table with one row for each node of a matrix, but with other ids than its numbers, names them in order.
void NodeRegister::name_numbered_nodes() {
  const int first_side = list_.sides.front().ids.size();
  if (table_.row_count() != list_.id_count()) return;
  int row = 0;
  while (row < table_.row_count() && list_.has_id(table_.ids[row])) ++row;
  if (row == table_.row_count()) return;
  for (EdgeSide& side : list_.sides) side.ids = {};
  for (row = 0; row < table_.row_count(); ++row) {
    const int side = row < first_side ? 0 : 1;
    if (list_.has_sides() && !table_.types.empty() && table_.types[row] != side)
      refuse_line(table_.file, table_.lines[row],
                  "list the matrix's rows first, as one type, then its columns");
    const int earlier = list_.sides[side].ids.size();
    if (list_.sides[side].ids.add(table_.ids[row]) < earlier)
      refuse_line(table_.file, table_.lines[row], "the id {} is repeated", in_quotes(table_.ids[row]));
  }
  note_file(evidence_.notes, table_.file,
            "its ids are not the matrix's numbers, so its rows name the nodes in order");
}

int NodeRegister::side_of_row(int row) const {
  if (!list_.has_sides()) return 0;
  if (!table_.types.empty())
    return static_cast<int>(std::ranges::find(side_types_, table_.types[row]) - side_types_.begin());
  const std::string_view id = table_.ids[row];
  const auto has_id = [&](const EdgeSide& side) { return side.ids.find(id).has_value(); };
  const auto holders = std::ranges::count_if(list_.sides, has_id);
  if (holders == 1) return static_cast<int>(std::ranges::find_if(list_.sides, has_id) - list_.sides.begin());
  refuse_line(table_.file, table_.lines[row],
              "ambiguous: the id {} is in {} of the edges, so its type is unknown; add a column \"type\", or "
              "name one with ⟦type⟧{}",
              in_quotes(id), holders > 0 ? "both columns" : "neither column",
              list_.table && !evidence_.files.bipartite ? "; or say ⟦one_mode⟧" : "");
}

void NodeRegister::add_node(int side, int number, int type) {
  if (number == std::ssize(nodes_[side])) nodes_[side].push_back(-1);
  nodes_[side][number] = static_cast<int>(ids.size());
  ids.emplace_back(list_.sides[side].ids[number]);
  types.push_back(type);
}

void NodeRegister::add_table_rows() {
  bool any_has_edges = false;
  // A table of "userId" lists users alone.
  const auto is_subject = [&](const EdgeSide& side) {
    return subject_of(side.name) == subject_of(table_.id_name);
  };
  const bool lists_one_side =
      table_.types.empty() && std::ranges::count_if(list_.sides, is_subject) == 1 && !table_.repeats_ids();
  const auto only_side =
      static_cast<int>(std::ranges::find_if(list_.sides, is_subject) - list_.sides.begin());
  for (int row = 0; row < table_.row_count(); ++row) {
    const int side = lists_one_side ? only_side : side_of_row(row);
    const int type = table_.types.empty() ? side : table_.types[row];
    const int number = list_.sides[side].ids.add(table_.ids[row]);
    const bool is_known = number < std::ssize(nodes_[side]);
    if (is_known && nodes_[side][number] >= 0) {
      const int earlier = nodes_[side][number];
      refuse_line(table_.file, table_.lines[row], "the id {} is repeated from line {}{}",
                  in_quotes(table_.ids[row]), table_.lines[earlier],
                  types[earlier] != type ? "; if two types share their ids, say ⟦bipartite⟧"
                  : list_.times.exists() ? "; if the rows are of different times, say ⟦node_time⟧"
                                         : "");
    }
    any_has_edges = any_has_edges || is_known;
    add_node(side, number, type);
  }
  if (!any_has_edges && table_.row_count() > 0 && !list_.edges.rows.empty()) {
    const auto id_count = [](const EdgeSide& side) { return side.ids.size(); };
    refuse_file(table_.file,
                "none of its ids, such as {}, is in {}, which has ids such as {}; ids are compared as text "
                "unless ⟦ids⟧ says otherwise, and ⟦id⟧ names their column",
                in_quotes(table_.ids[0]), list_.file,
                in_quotes(std::ranges::max(list_.sides, {}, id_count).ids[0]));
  }
}

void NodeRegister::add_other_ids() {
  for (int side = 0; side < std::ssize(nodes_); ++side) {
    const EdgeSide& listed_ids = list_.sides[side];
    for (int number = 0; number < std::ssize(nodes_[side]); ++number) {
      if (nodes_[side][number] >= 0) continue;
      if (type_names.size() > 1 && !list_.has_sides()) {
        refuse_line(list_.file, listed_ids.first_lines[number],
                    "the node {} is not in {}, so its type is unknown", in_quotes(listed_ids.ids[number]),
                    table_.file);
      }
      add_node(side, number, side_types_[side]);
    }
  }
  if (ids.empty())
    refuse_file(list_.file, list_.table ? "the file has a header but no edges" : "the file has no nodes");
  for (int side = 0; side < std::ssize(nodes_); ++side) {
    if (nodes_[side].empty() && list_.has_sides())
      refuse_file(list_.file, "there is no node of the type {}", in_quotes(type_names[side_types_[side]]));
  }
}

void NodeRegister::renumber_edges() {
  if (table_.row_count() == 0) return;  // The nodes are then the ids, in their order.
  std::vector<int> nodes;
  for (std::size_t side = 0; side < nodes_.size(); ++side)
    nodes.insert(nodes.end(), nodes_[side].begin(), nodes_[side].begin() + listed_ids_[side]);
  parallel_for(2, [&](int end) {
    for (int& id : end == 0 ? list_.edges.rows : list_.edges.cols) id = nodes[id];
  });
}

/// A table may well describe the sources alone, or the targets, or the nodes of known class. Otherwise many
/// missing nodes suggest that the ids differ.
void NodeRegister::check_table_covers_ends() const {
  const int rows = table_.row_count(), strangers = static_cast<int>(ids.size()) - rows;
  if (rows == 0 || strangers == 0) return;
  const std::string text =
      fmt::format("{} lacks {} of {}, such as {}: added at the end, without covariates", table_.file,
                  counted(strangers, "node"), list_.file, in_quotes(ids[rows]));
  const auto covers = [&](const std::vector<int>& ends) {
    return std::ranges::all_of(ends, [&](int node) { return node < rows; });
  };
  const int listed = std::accumulate(listed_ids_.begin(), listed_ids_.end(), 0);
  const bool are_many = strangers >= 5 && 4 * strangers >= listed;
  const bool lists_known_nodes = !evidence_.files.known.empty() && rows + strangers == listed;
  if (!are_many || lists_known_nodes || !evidence_.files.id_column.empty() || covers(list_.edges.rows) ||
      covers(list_.edges.cols))
    return evidence_.notes.push_back(text);
  warn(evidence_.notes, fmt::format("{}; so many suggest that the two files name their nodes differently; "
                                    "say ⟦id {}⟧ if the column is right",
                                    text, printable(table_.id_name)));
}

int NodeRegister::node_in_row(const TableReader& row, std::string_view id, std::string_view type) {
  int found = -1;
  for (int side = 0; side < std::ssize(nodes_); ++side) {
    const NameIndex& known = list_.sides[side].ids;
    std::optional<int> number = known.find(id);
    if (!number && evidence_.files.ids != IdRule::as_typed) number = find_in_any_form(known, id);
    if (!number && evidence_.files.ids != IdRule::as_typed)
      number = known.find(digits_of_real(id).value_or(fmt::format("{}.0", id)));
    const int node = number ? nodes_[side][*number] : -1;
    if (node < 0 || (list_.has_sides() && !type.empty() && type != type_names[types[node]])) continue;
    if (found >= 0)
      row.refuse(fmt::format("ambiguous: both types have the id {}; add a column \"type\"", in_quotes(id)));
    found = node;
  }
  if (found >= 0) return found;
  if (table_.row_count() > 0 || list_.has_sides() || list_.declares_nodes) {
    row.refuse(fmt::format("{} is not a node of {}", in_quotes(id),
                           table_.row_count() > 0 ? table_.file : list_.file));
  }
  if (std::ssize(ids) == limits::nodes)
    row.refuse(fmt::format("more than {} nodes, which is the limit", limits::nodes));
  add_node(0, list_.sides[0].ids.add(id), 0);
  return static_cast<int>(ids.size()) - 1;
}

std::vector<int> NodeRegister::matrix_order() const {
  if (list_.is_numbered || (list_.declares_nodes && evidence_.files.nodes.empty())) return joined(nodes_);
  return first_numbers(table_.row_count());
}

}  // namespace hetcov
