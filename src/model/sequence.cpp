#include "model/sequence.hpp"

#include <algorithm>
#include <numeric>

#include "core/random.hpp"
#include "core/sparse.hpp"
#include "model/block_numbers.hpp"
#include "model/edge_sampler.hpp"
#include "network/snapshots.hpp"

namespace hetcov {
namespace {

/// Another community, in proportion to their sizes; the same if the others are empty.
int switched(int present, const std::vector<int>& sizes, RandomStream& random) {
  const int others = std::accumulate(sizes.begin(), sizes.end(), 0) - sizes[present];
  if (others == 0) return present;
  int community = 0;
  for (int left = random.below(others); community == present || (left -= sizes[community]) >= 0;) ++community;
  return community;
}

Matrix mirrored(const Matrix& P) {
  Matrix mirror(P.cols(), P.rows());
  for (int a = 0; a < P.rows(); ++a) {
    for (int b = 0; b < P.cols(); ++b) mirror(b, a) = P(a, b);
  }
  return mirror;
}

// The edge sampler wants the nodes block by block, and by descending θ.
struct SortedSnapshot {
  SortedSnapshot(const Blockmodel& whole, const Sample& sample, int first)
      : nodes(whole.node_count()), places(nodes.size()) {
    std::ranges::iota(nodes, first);
    const auto key = [&](int node) {
      return std::tuple(sample.network.types[node], sample.labels[node],
                        sample.propensities.empty() ? 0 : -sample.propensities[node]);
    };
    std::ranges::stable_sort(nodes, {}, key);
    for (const std::vector<int>& sizes : whole.sizes) model.sizes.emplace_back(sizes.size());
    for (int place = 0; place < nodes.size(); ++place) {
      places[nodes[place] - first] = place;
      ++model.sizes[sample.network.types[nodes[place]]][sample.labels[nodes[place]]];
    }
    if (!sample.propensities.empty()) propensities = picked(sample.propensities, nodes);
  }

  // The sampler draws each pair once. A second draw, from Pᵀ, gives the edges that point back.
  void add_rows(const Matrix& P, bool directed, std::uint64_t seed, RowSums& rows) {
    model.P = P;
    const SparseMatrix onward = sample_edges(model, propensities, seed);
    model.P = mirrored(P);
    const SparseMatrix back =
        directed ? sample_edges(model, propensities, mix_seed(seed, 1)) : SparseMatrix();
    for (const int place : places) {
      for (const bool is_onward : {true, false}) {
        const SparseMatrix& edges = is_onward || !directed ? onward : back;
        for (auto entry = edges.offsets[place]; entry < edges.offsets[place + 1]; ++entry) {
          if ((edges.indices[entry] > place) == is_onward) rows.add(nodes[edges.indices[entry]], 1);
        }
      }
      rows.end_row();
    }
  }

  std::vector<int> nodes, places;
  std::vector<double> propensities;
  Blockmodel model;
};

}  // namespace

void add_snapshots(const Blockmodel& model, std::uint64_t seed, Sample& sample) {
  const int n = model.node_count();
  Network& network = sample.network;
  RandomStream random(seed, "switches");
  for (int node = 0; node < n * model.snapshots; ++node) {
    network.times.push_back(node / n);
    network.individuals.push_back(node % n);
    if (node < n) continue;
    const int type = network.types[node - n], before = sample.labels[node - n];
    network.types.push_back(type);
    sample.labels.push_back(
        random.uniform() < model.switch_probability ? switched(before, model.sizes[type], random) : before);
    if (!sample.propensities.empty()) sample.propensities.push_back(sample.propensities[node - n]);
  }
}

void sample_layers(const Blockmodel& model, std::uint64_t seed, Sample& sample) {
  const std::vector<Matrix> layers = model.layers();
  Network& network = sample.network;
  std::vector<RowSums> rows(layers.size(), RowSums(static_cast<int>(network.types.size())));
  for (int time = 0; time < model.snapshots; ++time) {
    SortedSnapshot snapshot(model, sample, time * model.node_count());
    for (int layer = 0; layer < layers.size(); ++layer)
      snapshot.add_rows(layers[layer], model.directed, mix_seed(mix_seed(seed, time), layer), rows[layer]);
  }
  for (RowSums& layer : rows) network.layers.push_back(layer.finish());
  for (std::size_t layer = 0; layer < model.weights.size(); ++layer) {
    draw_weights(model.weights[layer], node_blocks(model, sample), model.directed, {seed, "weights", layer},
                 network.layers[layer]);
  }
  network.directed = model.directed;
  if (model.directed || layers.size() > 1) {
    network.adjacency = summed_layers(network.layers, model.directed);
  } else {
    network.adjacency = std::move(network.layers.front());
    network.layers.clear();
  }
}

}  // namespace hetcov
