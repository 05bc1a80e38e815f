#include "io/further/node_finder.hpp"

#include <algorithm>

#include "io/csv_writer.hpp"
#include "io/detect/column_words.hpp"
#include "io/detect/edge_columns.hpp"
#include "io/detect/lookalikes.hpp"
#include "io/formats/edge_table.hpp"
#include "io/text/unicode.hpp"

namespace hetcov {

NodeFinder::NodeFinder(const NamedNetwork& input, IdRule rule) : input_(input), rule_(rule) {
  for (const std::string& name : input.type_names) type_names_.add(name);
  for (std::size_t node = 0; node < input.ids.size(); ++node)
    link(ids_.add(input.ids[node]), input.network.types[node]);
  shares_ids_ = std::ranges::any_of(next_nodes_, [](int next) { return next != no_node; });
}

int NodeFinder::link(int id, int type) {
  const int added = static_cast<int>(types_.size());
  types_.push_back(type);
  next_nodes_.push_back(no_node);
  if (id == std::ssize(first_nodes_)) first_nodes_.push_back(no_node);
  int* place = &first_nodes_[id];
  while (*place != no_node && types_[*place] != type) place = &next_nodes_[*place];
  if (*place != no_node) next_nodes_[added] = next_nodes_[*place];  // It replaces an earlier appearance.
  return *place = added;
}

int NodeFinder::add(std::string_view id, int type) {
  const int known = find_id(id);
  return link(known >= 0 ? known : ids_.add(id), type);
}

int NodeFinder::find_id(std::string_view id) const {
  if (const auto found = ids_.find(id).or_else([&] { return ids_.find(without_formula_guard(id)); }))
    return *found;
  if (rule_ == IdRule::as_typed) return -1;
  if (const auto found = find_in_any_form(ids_, id)) return *found;
  const auto key_of = rule_ == IdRule::any_case ? without_case_and_spaces : number_key;
  if (keys_.size() == 0) {
    for (const std::string& own : input_.ids) {
      const int key = keys_.add(key_of(own)), number = ids_.find(own).value_or(-1);
      if (key == std::ssize(key_ids_)) key_ids_.push_back(number);
      if (key_ids_[key] != number) key_ids_[key] = -1;
    }
  }
  const std::optional<int> key = keys_.find(key_of(id));
  return key ? key_ids_[*key] : -1;
}

int NodeFinder::node(int id, int type) const {
  if (id < 0) return no_node;
  int found = first_nodes_[id];
  if (type == any_type) return !shares_ids_ || next_nodes_[found] == no_node ? found : several_nodes;
  while (found != no_node && types_[found] != type) found = next_nodes_[found];
  return found;
}

int NodeFinder::find_type(std::string_view name) const {
  return find_in_any_form(type_names_, name).value_or(any_type);
}

int NodeFinder::type_under(std::string_view heading) const {
  if (heading.empty() || type_names_.size() == 1) return any_type;
  if (const int type = find_type(heading); type != any_type) return type;
  const auto fits = [subject = subject_of(heading)](const std::string& name) {
    return !subject.empty() && subject_of(name) == subject;
  };
  const std::vector<std::string>& names = input_.type_names;
  if (std::ranges::count_if(names, fits) != 1) return any_type;
  return static_cast<int>(std::ranges::find_if(names, fits) - names.begin());
}

std::string NodeFinder::unknown_type(std::string_view name) const {
  return fmt::format("the fit has no type {}; its types are {}", in_quotes(name), listed(input_.type_names));
}

EndTyping::EndTyping(const NodeFinder& finder, const EdgeList& list) : finder_(finder) {
  const NamedNetwork& input = finder.input();
  if (input.type_names.size() == 1) usual_ = {0, 0};
  if (!input.end_types.empty()) usual_ = {input.end_types[0], input.end_types[1]};
  if (!list.table || input.type_names.size() == 1) return;
  const TableReading& table = *list.table;
  const NodeFinder::EndTypes named = {finder.type_under(table.end_names[0]),
                                      finder.type_under(table.end_names[1])};
  if (std::ranges::min(named) != NodeFinder::any_type) usual_ = named;
  if (table.end_types[0].empty()) return;
  for (const std::string_view name : table.type_names.all()) {
    if (listed_types_.emplace_back(finder.find_type(name)) != NodeFinder::any_type) continue;
    if (!table.types_are_named) return;
    refuse_file(list.file, finder.unknown_type(name));
  }
  listed_ = &table.end_types;
}

NodeFinder::EndTypes EndTyping::of(std::size_t edge, int source, int target) const {
  if (listed_ != nullptr) return {listed_types_[(*listed_)[0][edge]], listed_types_[(*listed_)[1][edge]]};
  const auto [first, second] = usual_;
  if (first == second || finder_.shares_ids()) return usual_;
  // An id then tells its type, so the ends may come in either order.
  const auto fits = [&](int source_type, int target_type) {
    return finder_.node(source, source_type) >= 0 || finder_.node(target, target_type) >= 0;
  };
  return !fits(first, second) && fits(second, first) ? NodeFinder::EndTypes{second, first} : usual_;
}

EdgeList read_further_edges(const NetworkFiles& files, const NameIndex& known_ids, Notes& notes) {
  InputFile input(files.edges, files.edge_format, Contents::edges, notes);
  const Reading reading{input, files, known_ids, notes};
  refuse_unread_formats(reading);
  TableFormat format = input.format();
  const auto has_known_id = [&](const std::vector<std::string>& cells) {
    return std::ranges::any_of(cells | std::views::take(2),
                               [&](const std::string& cell) { return known_ids.find(cell).has_value(); });
  };
  TableLayout layout = detect_layout(input.rows(), edge_schema(files), format, notes);
  if (!format.header_line && layout.first_line == layout.header_line && has_known_id(layout.names) &&
      !names_both_ends(layout.names)) {
    format.header_line = 0;
    layout = detect_layout(input.rows(), edge_schema(files), format, notes);
  }
  if (layout.first_row_in_doubt && !has_known_id(layout.first_rows.front())) {
    refuse_file(
        input.name(),
        "ambiguous: the first row, {}, names no node of the fit, and may be a header; say ⟦header 1⟧ or "
        "⟦header none⟧",
        listed(layout.first_rows.front()));
  }
  layout.marks_start_ids |= std::ranges::any_of(known_ids.all(), starts_with_comment_mark);
  EdgeList list;
  list.file = input.name();
  read_edge_table_as(std::move(layout), reading, list, /*keeps_lines=*/true);
  return list;
}

}  // namespace hetcov
