// Reads networks from text, and describes them in a form that is easy to expect.
#pragma once

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <hetcov/core/error.hpp>
#include <hetcov/io/network_files.hpp>
#include <string>

#include "io/scratch_folder.hpp"
#include "network/layers.hpp"

namespace hetcov {

struct FileTexts {
  std::string edges;
  std::string nodes = {};
  std::string features = {};
  std::string edge_file = "edges.csv";
};

inline NamedNetwork read_texts(const FileTexts& texts, NetworkFiles files = {}) {
  const ScratchFolder folder;
  files.edges = folder.write(texts.edge_file, texts.edges);
  if (!texts.nodes.empty()) files.nodes = folder.write("nodes.csv", texts.nodes);
  if (!texts.features.empty()) files.features = folder.write("features.csv", texts.features);
  NamedNetwork input = read_network(files);
  validate(input.network);
  return input;
}

/// "a b c | a-b b-c:2.5": the ids, then the edges with any weights. Or the message, if the files are refused.
inline std::string outcome(const FileTexts& texts, const NetworkFiles& files = {}) {
  try {
    const NamedNetwork input = read_texts(texts, files);
    const SparseMatrix& adjacency = input.network.adjacency;
    std::string nodes, edges;
    for (int node = 0; node < adjacency.rows(); ++node) {
      nodes += input.ids[node];
      if (input.type_names.size() > 1)
        nodes += fmt::format("({})", input.type_names[input.network.types[node]]);
      nodes += ' ';
      for (auto entry = adjacency.offsets[node]; entry < adjacency.offsets[node + 1]; ++entry) {
        if (adjacency.indices[entry] < node) continue;
        edges += fmt::format(" {}-{}", input.ids[node], input.ids[adjacency.indices[entry]]);
        if (!adjacency.values.empty()) edges += fmt::format(":{}", adjacency.values[entry]);
      }
    }
    return fmt::format("{}|{}", nodes, edges);
  } catch (const InputError& error) {
    return error.what();
  }
}

/// "likes: a-b b-c:2 | hates: a-c@2020": each layer's edges, with any weights and times.
inline std::string layered(const NamedNetwork& input) {
  std::string text;
  int last = -1;
  for_each_edge(input.network, [&](int layer, const Edge& edge) {
    if (layer != last && !input.layer_names.empty())
      text += fmt::format("{}{}:", last < 0 ? "" : " | ", input.layer_names[layer]);
    last = layer;
    text += fmt::format("{}{}-{}", text.empty() ? "" : " ", input.ids[edge.source], input.ids[edge.target]);
    if (edge.weight != 1) text += fmt::format(":{}", edge.weight);
    if (!input.time_names.empty()) text += "@" + input.time_names[input.network.times[edge.source]];
  });
  return text;
}

inline std::string all_notes(const NamedNetwork& input) {
  std::string text;
  for (const std::string& note : input.notes) text.append(note).append("\n");
  return text;
}

/// The warnings, or the message if the files are refused.
inline std::string doubts(const FileTexts& texts, const NetworkFiles& files = {}) {
  try {
    std::string text;
    for (const std::string& warning : read_texts(texts, files).warnings) text.append(warning).append("\n");
    return text;
  } catch (const InputError& error) {
    return error.what();
  }
}

inline void check_contains(const std::string& text, const std::string& part) {
  INFO(text, "\nshould contain: ", part);
  CHECK(text.find(part) != std::string::npos);
}

}  // namespace hetcov
