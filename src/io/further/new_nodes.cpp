#include "io/further/new_nodes.hpp"

#include <algorithm>
#include <hetcov/core/error.hpp>
#include <utility>

#include "io/further/new_covariates.hpp"
#include "io/further/new_edges.hpp"
#include "io/further/node_finder.hpp"

namespace hetcov {
namespace {

constexpr int any_type = NodeFinder::any_type;

/// The old nodes, and the new ones as they are met.
class GrowingNodes {
 public:
  GrowingNodes(const NamedNetwork& input, IdRule rule) : finder(input, rule), input_(input) {
    if (!input.network.times.empty())
      throw InputError(
          "new nodes cannot be placed in a fit over time; add them to the network, and fit again");
    result.network.types = input.network.types;
    result.network.type_names = input.network.type_names;
  }

  bool is_new(int node) const { return node >= input_.network.node_count(); }

  /// Adds the node unless it is there. `file` and `line` are for messages.
  int node(std::string_view id, int type, std::string_view file, std::int64_t line) {
    if (input_.type_names.size() == 1) type = 0;
    const int known = finder.find_id(id), found = finder.node(known, type);
    if (found >= 0) return found;
    if (type == any_type) {
      refuse_line(file, line, "the type of {} is unknown{}", in_quotes(id),
                  known < 0 ? "; give the node a row with its type in ⟦nodes⟧"
                            : ", since several types have that id; add a column of types");
    }
    if (known >= 0 && !finder.shares_ids()) {
      const std::string other = in_quotes(input_.type_names[finder.type_of(finder.node(known, any_type))]),
                        own = in_quotes(input_.type_names[type]);
      if (input_.end_types.empty())
        refuse_line(file, line, "{} is of the type {}, not {}", in_quotes(id), other, own);
      if (!std::exchange(has_warned_, true))
        warn_file(result.notes, file,
                  "{} is taken for a new node of the type {}, though one of the type {} has that id",
                  in_quotes(id), own, other);
    }
    result.ids.emplace_back(id);
    result.network.types.push_back(type);
    return finder.add(id, type);
  }

  /// The ends of the edges and the rows of the features must be nodes by now.
  ExtendedNetwork finish(const EdgeList& list, const NewCovariates& covariates, const NetworkFiles& choices) {
    if (result.ids.empty()) refuse_file(list.file, "there is no new node: the fit has them all");
    Network& network = result.network;
    network.covariates = extended_covariates(input_, network.types, covariates, choices.ignore, result.notes);
    add_new_edges(input_, list, choices.repeats, network, result.notes);
    warn_of_bare_nodes(choices);
    return std::move(result);
  }

  NodeFinder finder;
  ExtendedNetwork result;

 private:
  /// New nodes without any value, where the old ones of their type have some, may have been misnamed.
  void warn_of_bare_nodes(const NetworkFiles& choices) {
    const Network& network = result.network;
    const Matrix& values = network.covariates.values;
    const auto is_read = [&](const CovariateSource& source) {
      return source.count > 0 && source.kind != CovariateSource::Kind::sparse_categories &&
             !std::ranges::contains(choices.ignore, source.name);
    };
    const auto sources =
        input_.covariate_sources | std::views::filter(is_read) | std::ranges::to<std::vector>();
    std::vector<bool> has_values(input_.type_names.size());
    std::vector<std::string> bare;
    for (int node = 0; node < network.node_count(); ++node) {
      if (std::ranges::any_of(sources,
                              [&](const auto& source) { return !std::isnan(values(node, source.first)); })) {
        if (!is_new(node)) has_values[network.types[node]] = true;
      } else if (is_new(node) && has_values[network.types[node]]) {
        bare.push_back(result.ids[node - input_.network.node_count()]);
      }
    }
    if (!bare.empty())
      warn(result.notes, fmt::format("no covariate has a value for {}: {}",
                                     counted(std::ssize(bare), "new node"), listed(bare)));
  }

  const NamedNetwork& input_;
  bool has_warned_ = false;
};

/// For each id of the edges, the one type in which they make it a new node; or else `any_type`.
std::vector<int> new_types_of_ends(const NodeFinder& finder, const EdgeList& list) {
  constexpr int unseen = -2;
  std::vector<int> ids, types(list.sides[0].ids.size(), unseen);
  for (const std::string_view name : list.sides[0].ids.all()) ids.push_back(finder.find_id(name));
  const EndTyping typing(finder, list);
  for (std::size_t edge = 0; edge < list.edges.rows.size(); ++edge) {
    const std::array ends = {list.edges.rows[edge], list.edges.cols[edge]};
    for (const auto [end, type] : std::views::zip(ends, typing.of(edge, ids[ends[0]], ids[ends[1]]))) {
      if (finder.node(ids[end], type) < 0)
        types[end] = types[end] == unseen || types[end] == type ? type : any_type;
    }
  }
  std::ranges::replace(types, unseen, any_type);
  return types;
}

/// A row's type is in its column, else in the name of the ids' column, else in the edges.
std::vector<int> add_table_nodes(const NodeTable& table, const EdgeList& list, GrowingNodes& nodes) {
  const NodeFinder& finder = nodes.finder;
  const std::vector<int> end_types = new_types_of_ends(finder, list);
  const int named_type = finder.type_under(table.id_name);
  std::vector<int> row_nodes;
  std::int64_t old_rows = 0;
  for (int row = 0; row < table.row_count(); ++row) {
    int type = named_type;
    if (!table.types.empty()) {
      type = finder.find_type(table.type_names[table.types[row]]);
      if (type == any_type)
        refuse_line(table.file, table.lines[row], finder.unknown_type(table.type_names[table.types[row]]));
    } else if (const auto end = list.sides[0].ids.find(table.ids[row]); end && type == any_type) {
      type = end_types[*end];
    }
    const std::size_t count = nodes.result.ids.size();
    const int node = row_nodes.emplace_back(nodes.node(table.ids[row], type, table.file, table.lines[row]));
    old_rows += nodes.is_new(node) ? 0 : 1;
    if (nodes.is_new(node) && nodes.result.ids.size() == count)
      refuse_line(table.file, table.lines[row], "the id {} is repeated", in_quotes(table.ids[row]));
  }
  if (old_rows > 0)
    note_file(nodes.result.notes, table.file, "not read: {} for nodes of the fit", counted(old_rows, "row"));
  return row_nodes;
}

void number_new_ends(EdgeList& list, IdRule rule, GrowingNodes& nodes) {
  const NameIndex& names = list.sides[0].ids;
  const EndTyping typing(nodes.finder, list);
  for (std::size_t edge = 0; edge < list.edges.rows.size(); ++edge) {
    const std::array ends = {&list.edges.rows[edge], &list.edges.cols[edge]};
    const std::array ids = {nodes.finder.find_id(names[*ends[0]]), nodes.finder.find_id(names[*ends[1]])};
    const NodeFinder::EndTypes types = typing.of(edge, ids[0], ids[1]);
    for (const int end : {0, 1}) {
      const std::string_view name = names[*ends[end]];
      if (ids[end] < 0 && rule != IdRule::as_typed && is_missing(name))
        refuse_line(list.file, list.lines[edge], "an end is {}; delete the row, or say ⟦ids as-typed⟧",
                    in_quotes(name));
      *ends[end] = nodes.node(name, types[end], list.file, list.lines[edge]);
    }
  }
}

/// For each given id. An end of a bipartite network's edge is of its side's type, unless it has its own.
std::vector<int> given_types(const GivenNetwork& given, const NodeFinder& finder, bool is_bipartite) {
  std::vector<int> types(given.ids.size(), any_type);
  if (const std::vector<int>& sides = finder.input().end_types; is_bipartite && !sides.empty()) {
    for (const int source : given.edges.rows) types[source] = sides[0];
    for (const int target : given.edges.cols) types[target] = sides[1];
  }
  if (!given.types) return types;
  check_given_column(*given.types, given.ids);
  for (int node = 0; node < std::ssize(types); ++node) {
    const std::string name = text_at(*given.types, node);
    const int type = given.types_are_sides ? finder.type_under(name) : finder.find_type(name);
    if (type != any_type) types[node] = type;
    if (type == any_type && !name.empty() && !given.types_are_sides)
      throw InputError(finder.unknown_type(name));
  }
  return types;
}

}  // namespace

ExtendedNetwork read_new_nodes(const NamedNetwork& input, const NetworkFiles& given) {
  NetworkFiles files = given;
  if ((files.edges == "-") + (files.nodes == "-") + (files.features == "-") > 1)
    throw InputError("only one file can be standard input");
  files.bipartite = files.one_mode = false;  // The network has settled that.
  for (const CovariateSource& source : input.covariate_sources) {
    if (source.kind == CovariateSource::Kind::unused) files.ignore.push_back(source.name);
  }
  GrowingNodes nodes(input, files.ids);
  Notes& notes = nodes.result.notes;
  EdgeList list = read_further_edges(files, nodes.finder.ids(), notes);
  NewCovariates covariates;
  if (!files.nodes.empty()) {
    InputFile node_file(files.nodes, files.node_format, Contents::nodes, notes);
    covariates.table = read_further_nodes(node_file, files, list, notes);
  }
  covariates.row_nodes = add_table_nodes(covariates.table, list, nodes);
  number_new_ends(list, files.ids, nodes);
  if (!files.features.empty()) {
    const auto node_in_row = [&](const TableReader& row, std::string_view id, std::string_view name) {
      const int type = nodes.finder.find_type(name);
      if (type == any_type && !name.empty() && input.type_names.size() > 1)
        row.refuse(nodes.finder.unknown_type(name));
      if (!files.nodes.empty() && nodes.finder.find_id(id) < 0)
        row.refuse("{} is not a node of {}", in_quotes(id), covariates.table.file);
      return nodes.node(id, type, row.file(), row.line());
    };
    covariates.feature_file = files.features.string();
    covariates.features = read_sparse_features(files, list, {node_in_row, covariates.row_nodes}, notes);
  }
  return nodes.finish(list, covariates, given);
}

ExtendedNetwork join_new_nodes(const NamedNetwork& input, GivenNetwork given, const NetworkFiles& choices) {
  GrowingNodes nodes(input, IdRule::as_typed);
  check_given_entries(given);
  NewCovariates covariates;
  NodeTable& table = covariates.table;
  if (!given.covariates.empty()) table.file = "covariates";
  table.lines.resize(given.ids.size());
  const std::vector<int> types = given_types(given, nodes.finder, choices.bipartite);
  for (int position = 0; position < std::ssize(types); ++position) {
    table.ids.push_back(given.ids[position]);
    covariates.row_nodes.push_back(nodes.node(given.ids[position], types[position], "graph", 0));
    nodes.result.id_positions.resize(nodes.result.ids.size(), position);
  }
  for (const GivenColumn& column : given.covariates) {
    if (std::ranges::contains(choices.ignore, column.name)) continue;
    check_given_column(column, given.ids);
    CovariateText& text = table.covariates.emplace_back(CovariateText{{column.name, {}}});
    for (int row = 0; row < table.row_count(); ++row) text.cells.push_back(trimmed(text_at(column, row)));
  }
  EdgeList list;
  list.file = "graph";
  list.layers = given_tags(given.edge_layers, given.edges.rows.size(), list.file);
  list.edges = std::move(given.edges);
  if (!given.features.names.empty()) covariates.feature_file = "features";
  covariates.features = std::move(given.features);
  for (std::vector<int>* rows : {&list.edges.rows, &list.edges.cols, &covariates.features.entries.rows}) {
    for (int& row : *rows) row = covariates.row_nodes[row];
  }
  return nodes.finish(list, covariates, choices);
}

}  // namespace hetcov
