// A file's graph as arrays, for covariates that the caller has in memory.
#include <hetcov/core/error.hpp>

#include "bridge/background.hpp"
#include "bridge/keywords.hpp"
#include "cli/network_arguments.hpp"
#include "io/assembly/edge_layers.hpp"
#include "io/text.hpp"
#include "network/layers.hpp"

namespace hetcov::bridge {
namespace {

Answer read_graph_now(const Keywords& keywords) {
  const NetworkFiles files = network_files(cluster_arguments(keywords, /*is_in_memory=*/false));
  if (files.directed || !files.time_column.empty())
    throw InputError(
        "with --directed or --time, give the edges and the nodes both as files, or both in memory");
  NamedNetwork input = read_network(files);
  const bool weighted = has_weights(input.network) || !input.negative_layers.empty();
  Entries edges;
  std::vector<double> layers;
  for_each_edge(input.network, [&](int layer, const Edge& edge) {
    weighted ? edges.add(edge.source, edge.target, signed_weight(input, layer, edge))
             : edges.add(edge.source, edge.target);
    if (!input.layer_names.empty()) layers.push_back(layer);
  });
  std::vector<std::string> notes, warnings;
  for (const std::string& note : input.notes) {
    if (!note.starts_with(warning_mark)) notes.push_back(in_keywords(note));
  }
  if (!input.covariate_names.empty() || !input.feature_names.empty())
    notes.emplace_back("graph: the file's own covariates are not used beside input from memory");
  for (const std::string& warning : input.warnings) warnings.push_back(in_keywords(warning));
  return {{"ids", input.ids},
          {"types", input.network.types},
          {"type_names", input.type_names},
          {"rows", edges.rows},
          {"columns", edges.cols},
          {"values", edges.values},
          {"layers", layers},
          {"layer_names", input.layer_names},
          {"notes", notes},
          {"warnings", warnings}};
}

}  // namespace

Answer read_graph(const Keywords& keywords, const Waiting& waiting) {
  return in_background([&] { return read_graph_now(keywords); }, waiting);
}

}  // namespace hetcov::bridge
