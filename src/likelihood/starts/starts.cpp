#include "likelihood/starts/starts.hpp"

#include <algorithm>
#include <cmath>

#include "core/each.hpp"
#include "core/sparse.hpp"
#include "likelihood/search/ties.hpp"
#include "likelihood/starts/louvain.hpp"
#include "likelihood/starts/text_starts.hpp"
#include "network/snapshots.hpp"
#include "spectral/kmeans.hpp"

namespace hetcov {
namespace {

// A variable with more levels than this, such as a postcode, would fill the memory and say little to k-means.
constexpr int most_levels = 64;

Points column_points(const CovariateData& data, int nodes) {
  const auto is_narrow = [](const Bag& bag) { return !bag.is_text && bag.rows.columns <= most_levels; };
  int dimensions = 0;
  for (const ColumnData& columns : data.columns) dimensions += columns.count;
  for (const Bag& bag : data.bags) dimensions += is_narrow(bag) ? bag.rows.columns : 0;
  Points points(nodes, dimensions);
  for (int position = 0; position < nodes; ++position) {
    int first = 0;
    for (const ColumnData& columns : data.columns) {
      for (const float value : columns.row(position))
        points(position, first++) = std::isnan(value) ? 0 : value;
    }
    for (const Bag& bag : data.bags) {
      if (!is_narrow(bag)) continue;
      for (const ColumnValue& cell : bag.rows.row(position))
        points(position, first + cell.column) = cell.value;
      first += bag.rows.columns;
    }
  }
  return points;
}

// Groups that span the types, as communities of each type. A type gets as many as it has nodes in.
Partition within_types(const Observations& observations, const Labels& groups) {
  Partition partition{std::vector<int>(observations.type_count()), groups};
  for (int type = 0; type < observations.type_count(); ++type) {
    std::vector<int> number(1 + std::ranges::max(groups), -1);
    for (const int node : observations.nodes[type]) {
      if (number[groups[node]] < 0) number[groups[node]] = partition.communities[type]++;
      partition.labels[node] = number[groups[node]];
    }
  }
  return partition;
}

/// Over time the edges are pooled, or else each snapshot would be a community.
class PooledGraph {
 public:
  explicit PooledGraph(const Observations& observations)
      : observations_(observations),
        pooled_(observations.has_times() ? pooled_network(*observations.network) : Network()) {}

  const SparseMatrix& adjacency() const {
    return observations_.has_times() ? pooled_.adjacency : *observations_.edges.adjacency;
  }
  Partition partition(const Labels& groups) const {
    return within_types(observations_, observations_.has_times()
                                           ? picked(groups, observations_.network->individuals)
                                           : groups);
  }

 private:
  const Observations& observations_;
  Network pooled_;
};

}  // namespace

std::vector<Partition> Starts::all() const {
  return joined(std::vector{of_graph, of_covariates, of_both});
}

std::vector<Partition> modularity_starts(const Observations& observations,
                                         const std::vector<int>& communities, std::uint64_t seed) {
  const PooledGraph graph(observations);
  const SparseMatrix& adjacency = graph.adjacency();
  RandomStream random(seed, "louvain");
  const int most = std::ranges::max(communities);
  std::vector<Labels> groupings = {louvain(adjacency, true, most, random)};
  if (!adjacency.values.empty()) groupings.push_back(louvain(adjacency, false, most, random));
  // Modularity prefers groups of like size. Small ones, joined by their ties alone, need not end so.
  groupings.push_back(joined_by_ties(adjacency, louvain(adjacency, true, 2 * most + 8, random), most));
  return each(groupings, [&](const Labels& groups) { return graph.partition(groups); });
}

Partition modularity_groups(const Observations& observations, int most, std::uint64_t seed) {
  RandomStream random(seed, "louvain");
  const PooledGraph graph(observations);
  return graph.partition(louvain_freely(graph.adjacency(), most, random));
}

// The label spreading of Zhou, Bousquet, Lal, Weston and Schölkopf (2004). Its faint random seeds place the
// nodes that no class reaches.
Partition spread_classes(const Observations& observations, std::uint64_t seed) {
  constexpr int steps = 20;
  constexpr float passed_on = 0.9F;
  const KnownClasses& known = observations.known;
  const SparseMatrix& adjacency = *observations.edges.adjacency;
  std::vector<int> numbers = joined(known.given_numbers);
  std::ranges::sort(numbers);
  numbers.erase(std::ranges::unique(numbers).begin(), numbers.end());
  const int nodes = observations.node_count(), count = static_cast<int>(numbers.size());

  RandomStream random(seed, "spreading");
  ScoreTable seeds(nodes, count);
  std::vector<float> scales(nodes);
  for (int node = 0; node < nodes; ++node) {
    scales[node] = 1 / std::sqrt(1.0F + adjacency.offsets[node + 1] - adjacency.offsets[node]);
    if (known.classes[node] < 0) {
      seeds.set(node, random.below(count), 1e-9);
    } else {
      const int given = known.given_numbers[observations.types[node]][known.classes[node]];
      seeds.set(node, std::ranges::find(numbers, given) - numbers.begin(), 1);
    }
  }
  ScoreTable spread = seeds;
  for (int step = 0; step < steps; ++step) {
    ScoreTable next = seeds;
    for_each_entry(adjacency, [&](auto, int node, int other) {
      next.add(node, passed_on * scales[node] * scales[other], spread.row(other));
    });
    spread = std::move(next);
  }
  Marginals reached(observations.types, std::vector<int>(observations.type_count(), count));
  for (int node = 0; node < nodes; ++node) reached.add(node, spread.row(node), spread.quads());
  return within_types(observations, reached.labels());
}

void add_covariate_starts(const Observations& observations, const std::vector<int>& communities,
                          std::uint64_t seed, Starts& starts) {
  constexpr int kmeans_starts = 4;
  RandomStream random(seed, "column starts");
  Partition start{communities, Labels(observations.node_count())};
  bool any = false;
  for (int type = 0; type < observations.type_count(); ++type) {
    const std::vector<int>& nodes = observations.nodes[type];
    const Points points = column_points(observations.covariates[type], static_cast<int>(nodes.size()));
    const bool has_columns = points.dimensions() > 0;
    const Labels found = has_columns
                             ? kmeans(points, kmeans_draws(kmeans_starts, communities[type], random)).labels
                             : Labels();
    for (int position = 0; position < nodes.size(); ++position)
      start.labels[nodes[position]] = has_columns ? found[position] : random.below(communities[type]);
    any = any || has_columns;
  }
  if (any) starts.of_covariates.push_back(std::move(start));
  if (const std::vector<Partition> of_text = text_starts(observations, communities, seed); !of_text.empty()) {
    starts.of_covariates.push_back(of_text.front());
    starts.of_both.insert(starts.of_both.begin(), of_text.begin() + 1, of_text.end());
  }
}

}  // namespace hetcov
