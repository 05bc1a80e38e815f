#include "network/node_order.hpp"

#include <algorithm>
#include <map>

#include "core/random.hpp"
#include "core/sparse.hpp"
#include "network/snapshots.hpp"

namespace hetcov {

std::vector<int> random_node_order(const Network& network, std::uint64_t seed) {
  const bool has_times = !network.times.empty();
  RandomStream random(seed, "node order");
  std::vector<std::uint64_t> lots(network.node_count());
  for (std::uint64_t& lot : lots) lot = random.bits();
  if (has_times) lots = picked(lots, network.individuals);

  std::map<std::pair<int, int>, std::vector<int>> groups;
  for (int node = 0; node < network.node_count(); ++node)
    groups[{network.types[node], has_times ? network.times[node] : 0}].push_back(node);
  std::vector<int> order(network.node_count());
  for (const auto& [group, places] : groups) {
    std::vector<int> nodes = places;
    std::ranges::sort(nodes, {}, [&](int node) { return std::pair(lots[node], node); });
    for (std::size_t at = 0; at < places.size(); ++at) order[places[at]] = nodes[at];
  }
  return order;
}

Network reordered(const Network& network, std::span<const int> order) {
  Network moved = typed_subnetwork(network, order);
  // Transposing sorts the rows.
  moved.adjacency = transpose(moved.adjacency);
  for (SparseMatrix& layer : moved.layers) layer = transpose(transpose(layer));
  if (network.times.empty()) return moved;
  moved.times = picked(network.times, order);
  std::map<int, int> numbers;
  for (const int node : order)
    moved.individuals.push_back(numbers.try_emplace(network.individuals[node], numbers.size()).first->second);
  return moved;
}

}  // namespace hetcov
