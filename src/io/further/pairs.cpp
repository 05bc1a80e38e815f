#include "io/further/pairs.hpp"

#include "io/further/node_finder.hpp"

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

}  // namespace hetcov
