// The network with its clusters, for Gephi, Cytoscape, igraph and NetworkX.
#include <fmt/format.h>

#include <cmath>
#include <hetcov/io/network_files.hpp>
#include <optional>
#include <set>
#include <utility>

#include "core/each.hpp"
#include "io/assembly/edge_layers.hpp"
#include "io/atomic_file.hpp"
#include "io/limits.hpp"
#include "io/text/name_index.hpp"
#include "io/text/unicode.hpp"
#include "io/write_clusters.hpp"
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
    if (std::string_view("&<>\"\t\n\r").contains(letter)) {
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

/// The covariates and sparse features as attributes of nodes. The columns "party=green" and "party=red"
/// become the one attribute "party" again.
class CovariateAttributes {
 public:
  /// `taken` are the names of the other attributes.
  CovariateAttributes(const NamedNetwork& input, std::set<std::string> taken)
      : covariates_(input.network.covariates), taken_(std::move(taken)) {
    for (std::size_t col = 0; col < input.covariate_names.size(); ++col) {
      const CovariateColumn& column = covariates_.columns.at(col);
      const bool is_level = column.kind == CovariateColumn::Kind::dummy;
      const bool continues = is_level && col > 0 && covariates_.columns[col - 1] == column;
      const std::string& name = input.covariate_names[col];
      const int key = continues ? dense_.back().key : add_key(name, is_level, false);
      dense_.push_back({key, is_level ? std::optional(level_in(name)) : std::nullopt});
    }
    if (std::ssize(input.feature_names) <= limits::graphml_features) add_features(input.feature_names);
  }

  const std::string& keys() const { return keys_; }

  std::string data(int node) const {
    std::string text;
    const auto add = [&](const Column& column, double value) {
      if (std::isnan(value) || (column.level && value == 0)) return;
      text += fmt::format("<data key=\"c{}\">{}</data>", column.key,
                          column.level.value_or(fmt::format("{}", value)));
    };
    for (int col = 0; col < std::ssize(dense_); ++col) add(dense_[col], covariates_.values(node, col));
    if (sparse_.empty()) return text;
    const SparseMatrix& features = covariates_.features;
    for (auto entry = features.offsets[node]; entry < features.offsets[node + 1]; ++entry)
      add(sparse_.at(features.indices[entry]), features.value(entry));
    return text;
  }

 private:
  struct Column {
    int key = 0;
    std::optional<std::string> level;  ///< Of a category.
  };

  static std::string variable_in(const std::string& name) { return name.substr(0, name.find('=')); }
  static std::string level_in(const std::string& name) {
    return xml_escaped(name.substr(name.find('=') + 1));
  }

  int add_key(const std::string& column, bool is_level, bool is_sparse) {
    std::string name = xml_escaped(is_level ? variable_in(column) : column);
    while (!taken_.insert(name).second) name.insert(0, "covariate_");
    keys_ += fmt::format("  <key id=\"c{}\" for=\"node\" attr.name=\"{}\" attr.type=\"{}\">{}</key>\n",
                         key_count_, name, is_level ? "string" : "double",
                         is_sparse && !is_level ? "<default>0</default>" : "");
    return key_count_++;
  }

  /// Features "a=x" and "a=y" are the levels of a category unless some node has several, or a count.
  void add_features(const std::vector<std::string>& names) {
    const SparseMatrix& features = covariates_.features;
    NameIndex variables;
    const auto variable_of =
        each(names, [&](const std::string& name) { return variables.add(variable_in(name)); });
    std::vector<int> last_holder(variables.size(), -1), keys(variables.size(), -1);
    std::vector<bool> is_category(variables.size(), true);
    for (int node = 0; node < features.rows() && !names.empty(); ++node) {
      for (auto entry = features.offsets[node]; entry < features.offsets[node + 1]; ++entry) {
        const int variable = variable_of.at(features.indices[entry]);
        if (std::exchange(last_holder[variable], node) == node || features.value(entry) != 1)
          is_category[variable] = false;
      }
    }
    for (std::size_t col = 0; col < names.size(); ++col) {
      if (!names[col].contains('=') || !is_category[variable_of[col]]) {
        sparse_.push_back({add_key(names[col], false, true), std::nullopt});
        continue;
      }
      int& key = keys[variable_of[col]];
      if (key < 0) key = add_key(names[col], true, true);
      sparse_.push_back({key, level_in(names[col])});
    }
  }

  const Covariates& covariates_;
  std::set<std::string> taken_;
  std::vector<Column> dense_, sparse_;
  std::string keys_;
  int key_count_ = 0;
};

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
  std::set<std::string> node_keys = {"id"};  // igraph gives the ids that name.
  const auto key = [&](std::string_view name, std::string_view domain, std::string_view type) {
    if (domain == "node") node_keys.emplace(name);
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
  const auto names = cluster_names(input, labels);
  key("cluster", "node", names.empty() ? "int" : "string");
  if (has_types) key("group", "node", "string");
  if (has_confidence) key("confidence", "node", "double");
  const std::vector<Labels> levels = numbered_levels(network, clustering);
  for (std::size_t level = 1; level <= levels.size(); ++level)
    key(fmt::format("level_{}", level), "node", "int");
  if (has_times) key("time", "node", "string");
  const bool has_truth = !input.class_names.empty();
  if (has_truth) key("truth", "node", "string");
  if (!names.empty()) key("known", "node", "string");
  const CovariateAttributes covariates(input, node_keys);
  file.write(covariates.keys());
  if (weighted) key("weight", "edge", "double");
  if (has_layers) key("layer", "edge", "string");
  file.write(fmt::format("  <graph edgedefault=\"{}\">\n", network.directed ? "directed" : "undirected"));
  for (int node = 0; node < std::ssize(labels); ++node) {
    const std::string name = xml_escaped(input.ids.at(node)),
                      type = xml_escaped(input.type_names.at(input.network.types[node]));
    file.write(fmt::format("    <node id=\"{}\">", ids[node]));
    data("name", name);
    data("type", type);
    const std::string cluster = names.empty() ? std::to_string(labels[node] + 1)
                                              : xml_escaped(names[network.types[node]][labels[node]]);
    data("cluster", cluster);
    if (has_types) data("group", fmt::format("{} {}", type, cluster));
    if (has_confidence) data("confidence", std::round(clustering.confidence.at(node) * 1e6) / 1e6);
    for (std::size_t level = 0; level < levels.size(); ++level)
      data(fmt::format("level_{}", level + 1), levels[level][node] + 1);
    if (has_times) data("time", xml_escaped(input.time_names.at(network.times[node])));
    if (has_truth && input.truth.at(node) >= 0)
      data("truth", xml_escaped(input.class_names.at(input.truth[node])));
    if (!names.empty() && input.known[node] >= 0)
      data("known", xml_escaped(input.known_names.at(input.known[node])));
    file.write(covariates.data(node) + "</node>\n");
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
