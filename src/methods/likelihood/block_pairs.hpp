// What the terms for edges and for weights have in common: blocks, and sums over the edges between them.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "methods/likelihood/observations.hpp"
#include "methods/likelihood/scores.hpp"

namespace hetcov {

/// The communities of all types, numbered type by type.
class Blocks {
 public:
  explicit Blocks(std::span<const int> communities);

  int count() const { return first_.back(); }
  int first(int type) const { return first_[type]; }

  /// Calls action(entry, a, b) for each pair of a block of type s and one of type t ≥ s, with a ≤ b.
  template <class Action>
  void for_each_pair(int s, int t, Action action) const {
    int entry = 0;
    for (int a = first_[s]; a < first_[s + 1]; ++a) {
      for (int b = std::max(a, first_[t]); b < first_[t + 1]; ++b) action(entry++, a, b);
    }
  }
  int pairs(int s, int t) const;

  /// For each type, a table of blocks × its communities.
  std::vector<ScoreTable> score_tables() const;
  /// Sets, in such tables, the value between block a of type s and block b of type t.
  void set_both_ways(std::vector<ScoreTable>& tables, int s, int t, int a, int b, double value) const {
    tables[s].set(b, a - first_[s], value);
    tables[t].set(a, b - first_[t], value);
  }

 private:
  std::vector<int> first_;
};

/// Sums of a value on the edges, from each node and each block to each block.
class NeighbourSums {
 public:
  /// `values` has one for each entry of the adjacency matrix, or none to count the edges. It must outlive
  /// this.
  NeighbourSums(const Observations& observations, const Blocks& blocks, const Labels& labels,
                std::span<const float> values);

  const float* of_node(int node) const { return &of_nodes_[row(node)]; }
  /// Each edge counts once.
  double between(int a, int b) const { return a == b ? of_blocks_(a, a) / 2 : of_blocks_(a, b); }
  /// Takes time linear in the node's degree and the blocks.
  void move(int node, int from, int to);

 private:
  std::size_t row(int node) const { return static_cast<std::size_t>(node) * of_blocks_.cols(); }
  float value(std::int64_t entry) const { return values_.empty() ? 1.0F : values_[entry]; }

  const SparseMatrix& adjacency_;
  std::span<const float> values_;
  Matrix of_blocks_;  ///< Over ordered pairs of nodes.
  std::vector<float> of_nodes_;
};

}  // namespace hetcov
