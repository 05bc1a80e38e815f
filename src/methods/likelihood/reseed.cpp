#include "methods/likelihood/reseed.hpp"

#include <algorithm>
#include <numeric>

namespace hetcov {

// A label is spare if few nodes are sure of it: it is nearly empty, or it shares a community with another.
std::optional<Labels> reseeded(const std::vector<std::vector<int>>& nodes, std::span<const int> communities,
                               const Marginals& marginals, int rank, RandomStream& random) {
  Labels labels = marginals.labels();
  const std::vector<double> confidence = marginals.confidence(labels);
  bool changed = false;
  for (int type = 0; type < nodes.size(); ++type) {
    const int count = communities[type];
    std::vector<double> sure(count);
    for (const int node : nodes[type]) sure[labels[node]] += std::max(2 * confidence[node] - 1, 0.0);
    std::vector<int> order(count);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](int one, int other) { return sure[one] > sure[other]; });

    const int spare = order.back();
    if (rank >= count - 1 || sure[spare] >= 0.3 * std::accumulate(sure.begin(), sure.end(), 0.0) / count)
      continue;
    for (const int node : nodes[type]) {
      if (labels[node] == order[rank] && random.below(2) == 0) labels[node] = spare;
    }
    changed = true;
  }
  return changed ? std::optional(std::move(labels)) : std::nullopt;
}

}  // namespace hetcov
