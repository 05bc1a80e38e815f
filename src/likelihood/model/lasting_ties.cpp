#include "likelihood/model/lasting_ties.hpp"

#include <algorithm>

#include "core/sparse.hpp"
#include "likelihood/model/blocks.hpp"
#include "likelihood/model/layer_data.hpp"

namespace hetcov {

// The covariances sum to Σ (a − p), over each edge and each other time of its pair.
double lasting_tie_effect(const Observations& observations, std::span<const int> communities,
                          const Labels& labels) {
  if (!observations.has_times()) return 1;
  const Network& network = *observations.network;
  const SparseMatrix& adjacency = network.adjacency;
  const Blocks blocks(communities);
  const std::vector<int> block_of = blocks.of_nodes(network.types, labels);
  std::vector<Matrix> edges(network.snapshot_count(), Matrix(blocks.count(), blocks.count()));
  std::vector<Matrix> volumes(edges.size(), Matrix(blocks.count(), network.type_count()));
  for_each_entry(adjacency, [&](auto, int node, int other) {
    ++edges[network.times[node]](block_of[node], block_of[other]);
    ++volumes[network.times[node]](block_of[node], network.types[other]);
  });
  const auto chance = [&](int node, int other) {
    const int time = network.times[node];
    const auto share = [&](int own, int far) {
      const int type = network.types[far];
      return observations.edges.degree(own, type) / std::max(volumes[time](block_of[own], type), 1.0);
    };
    return std::min(edges[time](block_of[node], block_of[other]) * share(node, other) * share(other, node),
                    1.0);
  };

  constexpr std::int64_t enough_pairs = 1'000'000;
  const std::int64_t stride = 1 + adjacency.entries() * network.snapshot_count() / enough_pairs;
  const Trajectories& trajectories = observations.layers->trajectories;
  double variance = 1, covariance = 0;
  for_each_entry(adjacency, [&](auto entry, int node, int other) {
    if (entry % stride != 0) return;
    variance += 1 - chance(node, other);
    const std::span<const int> partners = trajectories.of(network.individuals[other]);
    for (const int own : trajectories.of(network.individuals[node])) {
      const auto far = std::ranges::lower_bound(partners, network.times[own], {},
                                                [&](int at) { return network.times[at]; });
      if (own == node || far == partners.end() || network.times[*far] != network.times[own]) continue;
      const auto first = adjacency.indices.begin();
      covariance +=
          (std::binary_search(first + adjacency.offsets[own], first + adjacency.offsets[own + 1], *far) ? 1
                                                                                                        : 0) -
          chance(own, *far);
    }
  });
  return 1 + std::max(covariance, 0.0) / variance;
}

}  // namespace hetcov
