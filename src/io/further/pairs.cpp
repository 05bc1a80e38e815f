#include "io/further/pairs.hpp"

#include <algorithm>

#include "io/further/node_finder.hpp"
#include "io/write_clusters.hpp"

namespace hetcov {
namespace {

/// `place` names a pair for a message.
std::vector<PredictedEdge> nodes_of_pairs(const NodeFinder& finder, const EdgeList& list,
                                          const std::function<std::string(std::size_t)>& place) {
  const NameIndex& names = list.sides[0].ids;
  std::vector<int> ids;
  for (const std::string_view name : names.all()) ids.push_back(finder.find_id(name));
  const EndTyping typing(finder, list);
  std::vector<PredictedEdge> pairs(list.edges.rows.size());
  for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
    const auto node_of = [&](int name, int type) {
      const int node = finder.node(ids[name], type);
      if (node >= 0) return node;
      if (node == NodeFinder::several_nodes) {
        refuse_file(place(pair), "several types have the id {}; add the columns source_type and target_type",
                    in_quotes(names[name]));
      }
      refuse_file(place(pair), "the fit has no node {}{}", in_quotes(names[name]),
                  ids[name] < 0 ? "" : " of the type " + in_quotes(finder.input().type_names[type]));
    };
    const int source = list.edges.rows[pair], target = list.edges.cols[pair];
    const auto [source_type, target_type] = typing.of(pair, ids[source], ids[target]);
    pairs[pair] = {node_of(source, source_type), node_of(target, target_type)};
  }
  return pairs;
}

}  // namespace

std::vector<PredictedEdge> find_pairs(const NamedNetwork& input, const GivenPairs& given) {
  EdgeList list;
  list.file = "pairs";
  const std::size_t count = given.sources.size(), typed = given.source_types.size();
  if (given.targets.size() != count || given.target_types.size() != typed || (typed > 0 && typed != count))
    refuse_file(list.file, "each needs a source and a target, and all or none need their types");
  NameIndex& ids = list.sides[0].ids;
  TableReading& table = list.table.emplace();
  for (std::size_t pair = 0; pair < count; ++pair) {
    list.edges.add(ids.add(given.sources[pair]), ids.add(given.targets[pair]));
    if (typed == 0) continue;
    table.end_types[0].push_back(table.type_names.add(given.source_types[pair]));
    table.end_types[1].push_back(table.type_names.add(given.target_types[pair]));
  }
  return nodes_of_pairs(NodeFinder(input), list, [&](std::size_t pair) {
    return fmt::format("pairs, row {}", pair + given.first_row);
  });
}

std::vector<PredictedEdge> read_pairs(const NamedNetwork& input, const NetworkFiles& files, Notes& notes) {
  const NodeFinder finder(input, files.ids);
  NetworkFiles ends_alone = files;
  ends_alone.unweighted = true;
  const EdgeList list = read_further_edges(ends_alone, finder.ids(), notes);
  return nodes_of_pairs(finder, list, [&](std::size_t pair) { return at_line(list.file, list.lines[pair]); });
}

void put_edges(RowSink& rows, const NamedNetwork& input, std::span<const PredictedEdge> pairs) {
  const std::vector<int>&types = input.network.types, &sides = input.end_types;
  const auto is_usual = [&](const PredictedEdge& pair) {
    return !sides.empty() && types[pair.source] == sides[0] && types[pair.target] == sides[1];
  };
  const bool needs_types =
      input.type_names.size() > 1 && !std::ranges::all_of(pairs, is_usual) && NodeFinder(input).shares_ids();
  rows.text("source").text("target").text("probability");
  if (needs_types) rows.text("source_type").text("target_type");
  rows.end_row();
  constexpr std::size_t lead = 16;  // The ids are met in no order, so they are fetched ahead.
  for (std::size_t at = 0; at < pairs.size(); ++at) {
    const PredictedEdge &pair = pairs[at], &later = pairs[std::min(at + lead, pairs.size() - 1)];
    __builtin_prefetch(&input.ids[later.source]);
    __builtin_prefetch(&input.ids[later.target]);
    // In a large network the probabilities are small, so they keep all their digits.
    put_name(put_name(rows, input.ids[pair.source]), input.ids[pair.target]).number(pair.probability);
    if (needs_types)
      put_name(put_name(rows, input.type_names[types[pair.source]]), input.type_names[types[pair.target]]);
    rows.end_row();
  }
}

}  // namespace hetcov
