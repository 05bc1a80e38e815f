// The network with its clusters, for Gephi, Cytoscape, igraph and NetworkX.
#include <fmt/format.h>

#include <cmath>
#include <hetcov/io/network_files.hpp>

#include "io/assembly/edge_layers.hpp"
#include "io/atomic_file.hpp"
#include "io/text/name_index.hpp"
#include "io/text/unicode.hpp"
#include "network/layers.hpp"

namespace hetcov {
namespace {

/// XML cannot hold most control characters even as references, so they are spelled out as in \x01.
std::string xml_escaped(std::string_view given) {
  const std::string valid = valid_utf8(given);
  const std::string_view text = valid;
  std::string escaped;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    const std::string_view three = text.substr(i, 3);
    if (std::string_view("&<>\"\t\n\r").find(letter) != std::string_view::npos) {
      escaped += fmt::format("&#{};", static_cast<int>(letter));
    } else if (static_cast<unsigned char>(letter) < 0x20) {
      escaped += fmt::format("\\x{:02x}", static_cast<int>(letter));
    } else if (three == "\xEF\xBF\xBE" || three == "\xEF\xBF\xBF") {
      escaped += three.back() == '\xBE' ? "\\ufffe" : "\\uffff";
      i += 2;
    } else {
      escaped += letter;
    }
  }
  return escaped;
}

/// GraphML needs ids that differ across types too: the user's own, else TYPE:ID, else n0, n1 and so on.
NameIndex graphml_ids(const NamedNetwork& input) {
  for (int attempt = 0;; ++attempt) {
    NameIndex ids;
    for (std::size_t node = 0; node < input.ids.size(); ++node) {
      const std::string& type = input.type_names.at(input.network.types.at(node));
      ids.add(xml_escaped(attempt == 0   ? input.ids[node]
                          : attempt == 1 ? fmt::format("{}:{}", type, input.ids[node])
                                         : fmt::format("n{}", node)));
    }
    if (ids.size() == std::ssize(input.ids)) return ids;
  }
}

}  // namespace

void write_graphml(const std::filesystem::path& path, const NamedNetwork& input,
                   const Clustering& clustering) {
  const Labels labels = numbered_by_appearance(input.network, clustering.labels);
  const Network& network = input.network;
  const bool weighted = has_weights(network) || !input.negative_layers.empty(),
             has_times = !network.times.empty(), has_layers = network.layers.size() > 1;
  const bool has_confidence = !clustering.confidence.empty(), has_types = input.type_names.size() > 1;
  const NameIndex ids = graphml_ids(input);
  AtomicFile file(path);
  const auto key = [&](std::string_view name, std::string_view domain, std::string_view type) {
    file.write(fmt::format("  <key id=\"{0}\" for=\"{1}\" attr.name=\"{0}\" attr.type=\"{2}\"/>\n", name,
                           domain, type));
  };
  const auto data = [&](std::string_view name, const auto& value) {
    file.write(fmt::format("<data key=\"{}\">{}</data>", name, value));
  };

  file.write(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml "
      "xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n");
  key("name", "node", "string");
  key("type", "node", "string");
  key("cluster", "node", "int");
  if (has_types) key("group", "node", "string");
  if (has_confidence) key("confidence", "node", "double");
  const std::vector<Labels> levels = numbered_levels(network, clustering);
  for (std::size_t level = 1; level <= levels.size(); ++level)
    key(fmt::format("level_{}", level), "node", "int");
  if (has_times) key("time", "node", "string");
  if (weighted) key("weight", "edge", "double");
  if (has_layers) key("layer", "edge", "string");
  file.write(fmt::format("  <graph edgedefault=\"{}\">\n", network.directed ? "directed" : "undirected"));
  for (int node = 0; node < std::ssize(labels); ++node) {
    const std::string name = xml_escaped(input.ids.at(node)),
                      type = xml_escaped(input.type_names.at(input.network.types[node]));
    file.write(fmt::format("    <node id=\"{}\">", ids[node]));
    data("name", name);
    data("type", type);
    data("cluster", labels[node] + 1);
    if (has_types) data("group", fmt::format("{} {}", type, labels[node] + 1));
    if (has_confidence) data("confidence", std::round(clustering.confidence.at(node) * 1e6) / 1e6);
    for (std::size_t level = 0; level < levels.size(); ++level)
      data(fmt::format("level_{}", level + 1), levels[level][node] + 1);
    if (has_times) data("time", xml_escaped(input.time_names.at(network.times[node])));
    file.write("</node>\n");
  }
  for_each_edge(network, [&](int layer, const Edge& edge) {
    file.write(fmt::format(R"(    <edge source="{}" target="{}">)", ids[edge.source], ids[edge.target]));
    if (weighted) data("weight", signed_weight(input, layer, edge));
    if (has_layers) data("layer", xml_escaped(input.layer_names.at(layer)));
    file.write("</edge>\n");
  });
  file.write("  </graph>\n</graphml>\n");
  file.commit();
}

}  // namespace hetcov
