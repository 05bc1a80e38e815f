// Matches the rows of covariates, types, known classes and features to the nodes of a graph.
#include <algorithm>
#include <cmath>
#include <hetcov/core/error.hpp>
#include <ranges>

#include "core/each.hpp"
#include "io/assembly/node_table.hpp"
#include "io/given/given_graph.hpp"
#include "io/text/name_index.hpp"
#include "network/snapshots.hpp"

namespace hetcov {
namespace {

using GivenIds = std::vector<GivenId>;

/// A row for each node: by id if there are ids, and else in the order of the nodes.
struct NodeRows {
  std::string what;
  const GivenTable* table = nullptr;
  std::vector<int> columns = {};
  std::optional<GivenIds> ids = {};
  std::vector<int> places = {};  ///< For each node, its row; in an addition, perhaps −1.
};

class NodeMatcher {
 public:
  NodeMatcher(GivenInput& input, GivenGraph& graph) : input_(input), graph_(graph), choices_(graph.choices) {
    by_side_ = graph.has_sides && graph.naming != Naming::numbered &&
               index_of(graph.ids).size() < std::ssize(graph.ids);
  }

  void match() {
    covariates_ = covariate_rows();
    take_row_times();
    types_ = single_rows("types", choices_.type_column.empty() ? usual_type_name() : choices_.type_column);
    truth_ = single_rows("truth", choices_.truth);
    known_ = single_rows("known", choices_.known);
    if (!choices_.known.empty() &&
        (choices_.known == choices_.truth || choices_.known == choices_.type_column))
      throw InputError("⟦known⟧ names the same column as ⟦truth⟧ or ⟦type⟧");
    if (const GivenTable* features = table("features"))
      features_ = {"features", features, {}, ids_beside_covariates("features")};
    for (std::optional<NodeRows>* rows : {&covariates_, &types_, &truth_, &known_, &features_}) {
      if (*rows) all_.push_back(&**rows);
    }
    if (by_side_) add_sides();
    if (graph_.naming != Naming::listed && !all_.empty()) settle_order();
    for (NodeRows* rows : all_) rows->places = places_of(*rows);
    check_one_order();
    fill_columns();
    if (features_) fill_features();
  }

 private:
  using Naming = GivenGraph::Naming;
  using Reading = GivenTable::Reading;

  const GivenTable* table(const std::string& name) const {
    return input_.tables.contains(name) ? &input_.tables.at(name) : nullptr;
  }
  std::vector<std::string> attributes() const {
    return table("nodes") != nullptr ? table("nodes")->names : std::vector<std::string>();
  }
  std::vector<std::string> covariate_names() const {
    return covariates_ ? picked(covariates_->table->names, covariates_->columns) : std::vector<std::string>();
  }
  /// Of the covariates, which then leave it out.
  std::optional<int> take_column(const std::string& name) {
    if (!covariates_ || !std::ranges::contains(covariates_->table->names, name)) return std::nullopt;
    const std::optional<int> column = find_given_column(covariates_->table->names, "column", name);
    std::erase(covariates_->columns, column);
    return column;
  }

  /// Where two sides share ids, a node goes by its side and its id.
  std::string key(const GivenId& id) const { return by_side_ ? id.side + ':' + id.text : id.text; }
  NameIndex index_of(const GivenIds& ids) const {
    NameIndex index;
    for (const GivenId& id : ids) index.add(key(id));
    return index;
  }
  bool are_same(const GivenIds& first, const GivenIds& second) const {
    const auto key_of = [&](const GivenId& id) { return key(id); };
    return std::ranges::equal(first, second, {}, key_of, key_of);
  }
  static int count_among(const GivenIds& ids, const std::vector<std::string>& texts) {
    NameIndex index;
    for (const std::string& text : texts) index.add(text);
    return std::ranges::count_if(ids, [&](const GivenId& id) { return index.find(id.text).has_value(); });
  }
  bool are_row_numbers(const GivenIds& ids, bool in_order) const {
    GivenIds numbers(ids.size());
    for (std::size_t row = 0; row < ids.size(); ++row)
      numbers[row].text = std::to_string(row + input_.first_row);
    if (ids.empty() || ids[0].kind == GivenColumn::Kind::text) return false;
    if (std::ranges::equal(ids, numbers, {}, &GivenId::text, &GivenId::text)) return in_order;
    return !in_order && count_among(numbers, each(ids, &GivenId::text)) == std::ssize(ids);
  }

  std::optional<GivenIds> index_ids(const std::string& what) const {
    const GivenTable& given = *table(what);
    if (!given.has_index) return std::nullopt;
    if (!by_side_ || !given.has_pairs) return read_ids(given, GivenTable::index, what, input_.first_row);
    GivenIds ids = read_ids(given, GivenTable::index_ids, what, input_.first_row);
    const GivenIds sides = read_ids(given, GivenTable::index_sides, what, input_.first_row);
    for (std::size_t row = 0; row < ids.size(); ++row) ids[row].side = sides.at(row).text;
    return ids;
  }

  NodeRows attribute_rows(const std::string& what, const std::vector<std::string>& names) const {
    NodeRows rows{what, table("nodes")};
    const std::vector<std::string> known = attributes();
    for (const std::string& name : names) {
      rows.columns.push_back(static_cast<int>(std::ranges::find(known, name) - known.begin()));
      if (std::ranges::contains(known, name)) continue;
      refuse_file(
          what, "there is no column or node attribute {}{}", in_quotes(name),
          known.empty() ? "; a file goes only with other files" : "; the attributes are " + listed(known));
    }
    return rows;
  }

  std::optional<NodeRows> covariate_rows() {
    using enum GivenTable::Ids;
    const GivenTable* given = table("covariates");
    const bool is_chosen = !choices_.id_column.empty();
    if (is_chosen && (given == nullptr || given->ids == index))
      throw InputError("⟦id⟧ names a column of a data frame of covariates");
    if (!input_.attributes.empty()) return attribute_rows("covariates", input_.attributes);
    if (given == nullptr) return std::nullopt;
    NodeRows rows{"covariates", given, first_numbers(static_cast<int>(given->names.size()))};
    if (given->ids != index) check_distinct_names(*given, rows.what);
    const Synonyms usual = given->ids >= column ? node_id_synonyms() : Synonyms();
    if (const auto found = find_given_column(given->names, "id", choices_.id_column, usual)) {
      // It may be a caption, or hold the ids of another source.
      const bool may_be_other =
          !is_chosen && (lower_case(given->names[*found]) == "name" ||
                         (given->ids == column_if_it_fits && graph_.naming != Naming::numbered));
      has_id_column_ = !may_be_other || count_among(graph_.ids, given->read(*found, Reading::ids).levels) > 0;
      if (has_id_column_) {
        rows.ids = read_ids(*given, *found, rows.what, input_.first_row);
        std::erase(rows.columns, *found);
        return rows;
      }
    }
    rows.ids = index_ids(rows.what);
    return rows;
  }

  /// With times among the covariates, their rows list the nodes, once for each time.
  void take_row_times() {
    const std::string name =
        choices_.node_time_column.empty() ? choices_.time_column : choices_.node_time_column;
    if (graph_.network.edge_times && std::ranges::contains(covariate_names(), name) &&
        !std::ranges::contains(choices_.ignore, name)) {
      graph_.network.row_times = covariates_->table->read(*take_column(name), Reading::categories);
      graph_.naming = Naming::ends;
    } else if (!choices_.node_time_column.empty()) {
      throw InputError("⟦node_time⟧ names a column of the covariates, and needs ⟦time⟧");
    }
  }

  std::string usual_type_name() const {
    std::vector<std::string> names = covariate_names();
    names.append_range(attributes());
    std::erase_if(names,
                  [&](const std::string& name) { return std::ranges::contains(choices_.ignore, name); });
    const std::optional<int> found = find_name(names, node_type_synonyms());
    return found ? names[*found] : "";
  }

  /// Its index; but if that labels the rows of the covariates, the ids in those rows.
  std::optional<GivenIds> ids_beside_covariates(const std::string& what) {
    const GivenTable& given = *table(what);
    std::optional<GivenIds> own = index_ids(what);
    if (!own || !has_id_column_ || given.covariate_rows.empty()) return own;
    GivenIds by_row = picked(*covariates_->ids, given.covariate_rows);
    if (given.follows_covariates || are_same(by_row, *own) ||
        count_among(*own, each(by_row, &GivenId::text)) < std::ssize(*own))
      return by_row;
    warn_file(graph_.notes, what,
              "its index is taken for ids, but may number the rows of the covariates, whose ids are in "
              "another order; give it a named index of ids");
    return own;
  }

  std::optional<NodeRows> single_rows(const std::string& what, const std::string& name) {
    if (const GivenTable* given = table(what)) return NodeRows{what, given, {0}, ids_beside_covariates(what)};
    if (name.empty()) return std::nullopt;
    if (const auto column = take_column(name))
      return NodeRows{what, covariates_->table, {*column}, covariates_->ids};
    return attribute_rows(what, {name});
  }

  void add_sides() {
    const std::optional<GivenIds> typed = types_ ? types_->ids : std::nullopt;
    for (NodeRows* rows : all_) {
      if (!rows->ids || rows->ids->empty() || !rows->ids->front().side.empty()) continue;
      if (!typed || !are_same(*rows->ids, *typed)) {
        refuse_file(rows->what, "the two sides share ids, so a row needs a column `type` that says {} or {}",
                    in_quotes(graph_.ids.front().side), in_quotes(graph_.ids.back().side));
      }
      const GivenIds sides = read_ids(*types_->table, types_->columns[0], types_->what, input_.first_row);
      for (std::size_t row = 0; row < sides.size(); ++row) (*rows->ids)[row].side = sides[row].text;
    }
  }

  void check_count(const NodeRows& rows) const {
    if (rows.table->rows != std::ssize(graph_.ids))
      refuse_file(rows.what, "{} rows for {} nodes", rows.table->rows, graph_.ids.size());
  }

  void check_distinct(const std::string& what, const GivenIds& ids) const {
    NameIndex seen;
    for (int row = 0; row < std::ssize(ids); ++row) {
      if (seen.add(key(ids[row])) < row) refuse_file(what, "the id {} is repeated", in_quotes(key(ids[row])));
    }
  }

  /// The first row of each node.
  std::vector<int> find_rows(const std::string& what, const GivenIds& ids) const {
    NameIndex index;
    std::vector<int> first_rows, places;
    for (int row = 0; row < std::ssize(ids); ++row) {
      if (index.add(key(ids[row])) == std::ssize(first_rows)) first_rows.push_back(row);
    }
    for (const GivenId& node : graph_.ids) {
      const std::optional<int> found = index.find(key(node));
      places.push_back(found ? first_rows[*found] : -1);
    }
    const auto lacking = std::ranges::find(places, -1);
    if (lacking == places.end() || input_.is_addition) return places;
    const auto some = each<std::string>(index.all() | std::views::take(3), std::identity());
    refuse_file(what, "no row has the id of {} of the nodes, such as {}; the rows' ids are {} and so on",
                std::ranges::count(places, -1), in_quotes(key(graph_.ids[lacking - places.begin()])),
                listed(some));
  }

  /// The first table names the nodes of a matrix, and lists those of a table of edges.
  void settle_order() {
    const auto keyed = std::ranges::find_if(all_, [](const NodeRows* rows) { return rows->ids.has_value(); });
    const NodeRows& first = keyed == all_.end() ? *all_.front() : **keyed;
    if (graph_.naming == Naming::numbered) return name_nodes(first);
    GivenIds ids =
        first.ids ? *first.ids : read_ids(*first.table, GivenTable::index, first.what, input_.first_row);
    if (!graph_.network.row_times) check_distinct(first.what, ids);
    std::vector<int> places = find_rows(first.what, ids);
    for (std::size_t node = 0; node < places.size(); ++node) {
      if (places[node] >= 0) continue;
      places[node] = static_cast<int>(ids.size());
      ids.push_back(graph_.ids[node]);
    }
    for (std::vector<int>* ends : {&graph_.network.edges.rows, &graph_.network.edges.cols})
      *ends = picked(places, *ends);
    const NameIndex nodes = graph_.has_sides ? index_of(graph_.ids) : NameIndex();
    for (GivenId& id : ids) {
      if (const auto node = nodes.find(key(id))) id.side = graph_.ids[*node].side;
    }
    for (NodeRows* rows : all_) {
      if (rows->table == table("nodes")) rows->ids = graph_.ids;
    }
    graph_.ids = std::move(ids);
  }

  void name_nodes(const NodeRows& first) {
    check_count(first);
    if (!first.ids) return;
    GivenIds ids = *first.ids;
    if (are_row_numbers(ids, /*in_order=*/false)) {
      refuse_file(first.what,
                  "its ids are the graph's node numbers in another order; sort by them, or drop them if the "
                  "rows are in the graph's order already");
    }
    // A plain index only counts the rows, while each side counts its own nodes.
    if (graph_.has_sides && !has_id_column_ && are_row_numbers(ids, /*in_order=*/true)) {
      for (NodeRows* rows : all_) {
        if (rows->ids && are_same(*rows->ids, ids)) rows->ids.reset();
      }
      return;
    }
    for (std::size_t node = 0; node < ids.size(); ++node) ids[node].side = graph_.ids[node].side;
    graph_.ids = std::move(ids);
  }

  std::vector<int> places_of(const NodeRows& rows) const {
    if (!rows.ids && rows.table->ids != GivenTable::Ids::index &&
        are_row_numbers(graph_.ids, /*in_order=*/false))
      refuse_file(rows.what, "the nodes' names are row numbers in another order; add a column `id`");
    if (!rows.ids || are_same(*rows.ids, graph_.ids))
      return check_count(rows), first_numbers(rows.table->rows);
    check_distinct(rows.what, *rows.ids);
    if (!graph_.network.row_times) check_distinct(rows.what, graph_.ids);
    std::vector<int> places = find_rows(rows.what, *rows.ids);
    std::vector<bool> is_node(rows.ids->size());
    for (const int row : places) {
      if (row >= 0) is_node[row] = true;
    }
    const auto stranger = std::find(is_node.begin(), is_node.end(), false);
    if (stranger == is_node.end()) return places;
    refuse_file(rows.what, "{} of its ids are no nodes, such as {}",
                std::count(stranger, is_node.end(), false),
                in_quotes(key((*rows.ids)[stranger - is_node.begin()])));
  }

  /// An array may well be in the order of the covariates, as one that was made from their column is.
  void check_one_order() {
    if (!covariates_ || std::ranges::is_sorted(covariates_->places)) return;
    for (const NodeRows* rows : all_) {
      if (rows->ids || rows->table == table("nodes")) continue;
      warn_file(graph_.notes, rows->what,
                "it has no ids, so it follows the graph's nodes, but the covariates are in another order; "
                "give it ids, or put the covariates in the graph's order");
    }
  }

  static GivenColumn by_node(const NodeRows& rows, int column, Reading reading) {
    GivenColumn read = rows.table->read(column, reading);
    if (std::ssize(read.values) != rows.table->rows)
      refuse_file(rows.what, in_quotes(read.name) + " does not have one value for each row");
    read.values = each(rows.places, [&](int row) { return row < 0 ? std::nan("") : read.values[row]; });
    return read;
  }

  GivenColumn sides_as_types() const {
    GivenColumn types{"sides", GivenColumn::Kind::categories, {}, {}};
    NameIndex sides;
    for (const GivenId& id : graph_.ids)
      types.values.push_back(id.side.empty() ? std::nan("") : sides.add(id.side));
    types.levels = sides.names();
    return types;
  }

  void fill_columns() {
    GivenNetwork& network = graph_.network;
    network.ids = each(graph_.ids, &GivenId::text);
    if (types_ || graph_.has_sides)
      network.types = types_ ? by_node(*types_, types_->columns[0], Reading::categories) : sides_as_types();
    network.types_are_sides = !types_ && graph_.has_sides;
    if (!network.types && choices_.bipartite)
      throw InputError("⟦bipartite⟧ parts a matrix or a table; give this graph's ⟦type⟧");
    if (truth_) network.truth = by_node(*truth_, truth_->columns[0], Reading::categories);
    if (known_) network.known = by_node(*known_, known_->columns[0], Reading::categories);
    for (const std::string& name : input_.taken) take_column(name);
    const std::vector<std::string> names = covariate_names();
    std::erase_if(choices_.ignore, [&](const std::string& name) {
      return std::ranges::contains(attributes(), name) && !std::ranges::contains(names, name);
    });
    // An ignored column keeps only its name, by which it is left out.
    for (std::size_t i = 0; i < names.size(); ++i) {
      network.covariates.push_back(std::ranges::contains(choices_.ignore, names[i])
                                       ? GivenColumn{names[i], {}, {}, {}}
                                       : by_node(*covariates_, covariates_->columns[i], Reading::values));
    }
  }

  void fill_features() {
    if (graph_.network.row_times && features_->table->rows > index_of(graph_.ids).size())
      refuse_file("features", "they cannot change over time; give one row for each id, named by it");
    std::vector<int> node_of_row(features_->table->rows);
    for (int node = 0; node < std::ssize(graph_.ids); ++node) {
      if (features_->places[node] >= 0) node_of_row[features_->places[node]] = node;
    }
    for (int& row : input_.features.rows) row = node_of_row.at(row);
    graph_.network.features = {std::move(input_.features), features_->table->names};
  }

  GivenInput& input_;
  GivenGraph& graph_;
  NetworkFiles& choices_;
  bool by_side_ = false;
  bool has_id_column_ = false;
  std::optional<NodeRows> covariates_, types_, truth_, known_, features_;
  std::vector<NodeRows*> all_;
};

}  // namespace

MatchedInput match_input(GivenInput input, const NetworkFiles& choices, const FileReader& read_file) {
  GivenGraph graph = read_given_graph(input, choices, read_file);
  NodeMatcher(input, graph).match();
  return graph;
}

}  // namespace hetcov
