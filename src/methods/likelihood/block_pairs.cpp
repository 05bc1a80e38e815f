#include "methods/likelihood/block_pairs.hpp"

#include <numeric>

namespace hetcov {

Blocks::Blocks(std::span<const int> communities) : first_(communities.size() + 1) {
  std::partial_sum(communities.begin(), communities.end(), first_.begin() + 1);
}

int Blocks::pairs(int s, int t) const {
  const int rows = first_[s + 1] - first_[s];
  return s == t ? rows * (rows + 1) / 2 : rows * (first_[t + 1] - first_[t]);
}

std::vector<ScoreTable> Blocks::score_tables() const {
  std::vector<ScoreTable> tables;
  for (int type = 0; type + 1 < first_.size(); ++type)
    tables.emplace_back(count(), first_[type + 1] - first_[type]);
  return tables;
}

NeighbourSums::NeighbourSums(const Observations& observations, const Blocks& blocks, const Labels& labels,
                             std::span<const float> values)
    : adjacency_(*observations.edges.adjacency),
      values_(values),
      of_blocks_(blocks.count(), blocks.count()),
      of_nodes_(row(adjacency_.rows())) {
  std::vector<int> block_of(labels.size());
  for (int node = 0; node < labels.size(); ++node)
    block_of[node] = blocks.first(observations.types[node]) + labels[node];
  for (int node = 0; node < labels.size(); ++node) {
    float* sums = &of_nodes_[row(node)];
    for (auto entry = adjacency_.offsets[node]; entry < adjacency_.offsets[node + 1]; ++entry) {
      sums[block_of[adjacency_.indices[entry]]] += value(entry);
    }
    for (int block = 0; block < blocks.count(); ++block) of_blocks_(block_of[node], block) += sums[block];
  }
}

void NeighbourSums::move(int node, int from, int to) {
  const float* sums = of_node(node);
  for (int block = 0; block < of_blocks_.cols(); ++block) {
    of_blocks_(from, block) -= sums[block];
    of_blocks_(block, from) -= sums[block];
    of_blocks_(to, block) += sums[block];
    of_blocks_(block, to) += sums[block];
  }
  for (auto entry = adjacency_.offsets[node]; entry < adjacency_.offsets[node + 1]; ++entry) {
    float* theirs = &of_nodes_[row(adjacency_.indices[entry])];
    const float moved = value(entry);
    theirs[from] -= moved;
    theirs[to] += moved;
  }
}

}  // namespace hetcov
