#include "io/further/new_edges.hpp"

#include <algorithm>
#include <cmath>

#include "io/assembly/merge_entries.hpp"
#include "io/text/unicode.hpp"
#include "network/layers.hpp"

namespace hetcov {
namespace {

/// The layer that such an edge would have got in the network; or −1. `tag` is empty without a column of
/// layers.
int layer_for(const NamedNetwork& input, std::string_view tag, bool is_negative) {
  const std::string sign = is_negative ? "negative" : "positive";
  const std::string name = composed(tag),
                    signed_name = tag.empty() ? sign : fmt::format("{} ({})", name, sign);
  const int count = static_cast<int>(layers_of(input.network).size());
  for (int layer = 0; layer < count; ++layer) {
    if (std::ranges::contains(input.negative_layers, layer) != is_negative) continue;
    if (count == 1) return layer;
    if (const std::string own = composed(input.layer_names[layer]); own == name || own == signed_name)
      return layer;
  }
  return -1;
}

bool are_joined(const SparseMatrix& adjacency, int node, int other) {
  const auto first = adjacency.indices.begin();
  return std::binary_search(first + adjacency.offsets[node], first + adjacency.offsets[node + 1], other);
}

/// For each layer, the edges with a new end.
std::vector<Entries> new_edges_by_layer(const NamedNetwork& input, const EdgeList& list, Notes& notes) {
  const int old_count = input.network.node_count();
  const Entries& edges = list.edges;
  const RowTags& tags = list.layers;
  std::vector<Entries> layers(layers_of(input.network).size());
  std::vector<std::array<int, 2>> found(std::max(tags.values.size(), 1), {-1, -1});  // By tag and sign.
  std::int64_t among_old = 0, to_old = 0, among_new = 0;
  for (std::size_t edge = 0; edge < edges.rows.size(); ++edge) {
    const auto [earlier, later] = std::minmax(edges.rows[edge], edges.cols[edge]);
    const double weight = edges.values.empty() ? 1 : edges.values[edge];
    const int tag = tags.exists() ? tags.of_rows[edge] : 0;
    const std::string_view name = tags.exists() ? tags.values[tag] : "";
    int& layer = found[tag][weight < 0 ? 1 : 0];
    if (layer < 0) layer = layer_for(input, name, weight < 0);
    // A whole grown graph repeats the fitted edges, and nothing is lost by skipping those.
    if (later < old_count && layer >= 0 &&
        are_joined(layers_of(input.network)[layer], edges.rows[edge], edges.cols[edge]))
      continue;
    ++(later < old_count ? among_old : earlier < old_count ? to_old : among_new);
    if (later < old_count || weight == 0) continue;
    if (layer < 0) {
      const std::string cause =
          layer_for(input, name, weight > 0) >= 0
              ? fmt::format("the fit has no {} weights{}", weight < 0 ? "negative" : "positive",
                            name.empty() ? "" : " in the layer " + in_quotes(name))
              : fmt::format("{}; the fit's layers are {}",
                            tags.exists() ? "there is no layer " + in_quotes(name) : "the edges need ⟦layer⟧",
                            listed(input.layer_names));
      refuse_line(list.file, list.lines.empty() ? 0 : list.lines[edge], cause);
    }
    layers[layer].add(edges.rows[edge], edges.cols[edge]);
    if (!edges.values.empty()) layers[layer].values.push_back(std::abs(weight));
  }
  if (among_old > 0)
    warn_file(notes, list.file, "ignored {} between two nodes of the fit", counted(among_old, "new edge"));
  if (among_new > 0 && to_old == 0) {
    warn_file(notes, list.file, "no edge joins a new node to one of the fit, which has ids such as {}",
              in_quotes(input.ids.front()));
  }
  return layers;
}

}  // namespace

void add_new_edges(const NamedNetwork& input, const EdgeList& list, Repeats repeats, Network& extended,
                   Notes& notes) {
  const Network& old = input.network;
  const int count = static_cast<int>(extended.types.size());
  std::vector<Entries> layers = new_edges_by_layer(input, list, notes);
  bool drops_weights = false;
  for (std::size_t layer = 0; layer < layers.size(); ++layer) {
    SparseMatrix own = layers_of(old)[layer];
    if (!own.values.empty() && !layers[layer].rows.empty() && list.edges.values.empty() &&
        repeats != Repeats::count)
      refuse_file(list.file,
                  "the fit's edges have weights, but these have none; ⟦weight⟧ names their column");
    SparseMatrix added =
        (old.directed ? merge_arcs : merge_edges)(std::move(layers[layer]), count, repeats).adjacency;
    if (own.values.empty() && !added.values.empty()) {
      drops_weights = true;
      added.values.clear();
    }
    own.cols = count;
    own.offsets.resize(count + 1, own.entries());
    const SparseMatrix parts[] = {std::move(own), std::move(added)};
    extended.layers.push_back(summed_layers(parts, /*directed=*/false));
  }
  if (drops_weights) warn_file(notes, list.file, "its weights are not used, since the fit's edges have none");
  extended.directed = old.directed;
  extended.adjacency = summed_layers(extended.layers, old.directed);
  if (old.layers.empty()) extended.layers.clear();
}

}  // namespace hetcov
