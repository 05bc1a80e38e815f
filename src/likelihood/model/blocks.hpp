// What the terms for edges and for weights have in common: blocks, and sums over a node's edges to each.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "likelihood/model/observations.hpp"
#include "likelihood/model/scores.hpp"

namespace hetcov {

/// The communities of all types, numbered type by type.
class Blocks {
 public:
  explicit Blocks(std::span<const int> communities);

  int count() const { return first_.back(); }
  int first(int type) const { return first_[type]; }
  int communities(int type) const { return first_[type + 1] - first_[type]; }
  int type_of(int block) const { return type_of_[block]; }
  /// Each node's block.
  std::vector<int> of_nodes(std::span<const int> types, const Labels& labels) const;

  /// Calls action(entry, a, b) for each pair of a block of type s and one of type t ≥ s, with a ≤ b.
  template <class Action>
  void for_each_pair(int s, int t, Action action) const {
    int entry = 0;
    for (int a = first_[s]; a < first_[s + 1]; ++a) {
      for (int b = std::max(a, first_[t]); b < first_[t + 1]; ++b) action(entry++, a, b);
    }
  }

  /// For each type, a table of blocks × its communities.
  std::vector<ScoreTable> score_tables() const;
  /// Sets, in such tables, the value between blocks a and b.
  void set_both_ways(std::vector<ScoreTable>& tables, int a, int b, double value) const {
    tables[type_of_[a]].set(b, a - first_[type_of_[a]], value);
    tables[type_of_[b]].set(a, b - first_[type_of_[b]], value);
  }

 private:
  std::vector<int> first_, type_of_;
};

/// The far end of an edge, with a value that goes with it.
struct EdgeEnd {
  int block = 0;
  float value = 0;
};

/// A node's edges to one block, and the sum of their values.
struct BlockSum {
  int block = 0;
  float edges = 0;
  float sum = 0;
};

class NeighbourSums {
 public:
  NeighbourSums(const SparseMatrix& adjacency, int blocks)
      : adjacency_(adjacency),
        partial_(static_cast<std::size_t>(ways) * blocks),
        blocks_(blocks),
        sums_(std::max(blocks, few_edges) + 1) {}

  /// Sums end_of(entry) over the node's entries of the adjacency matrix.
  template <class EndOf>
  void gather(int node, EndOf end_of) {
    const auto first = adjacency_.offsets[node], last = adjacency_.offsets[node + 1];
    BlockSum* const sums = sums_.data();
    int reached = 0;
    if (last - first <= few_edges) {
      for (auto entry = first; entry < last; ++entry) {
        const EdgeEnd end = end_of(entry);
        sums[reached++] = {end.block, 1, end.value};
      }
      reached_ = reached;
      return;
    }
    Pair* partial = partial_.data();
    for (auto entry = first; entry < last; ++entry) {
      const EdgeEnd end = end_of(entry);
      partial[ways * end.block + (entry & (ways - 1))] += Pair{1, end.value};
    }
    for (int block = 0, blocks = blocks_; block < blocks; ++block, partial += ways) {
      const Pair total = (partial[0] + partial[1]) + (partial[2] + partial[3]);
      partial[0] = partial[1] = partial[2] = partial[3] = Pair{};
      sums[reached] = {block, total[0], total[1]};
      reached += total[0] > 0 ? 1 : 0;
    }
    reached_ = reached;
  }

  /// Of the node last gathered: the blocks that it has an edge to. One may come more than once.
  std::span<const BlockSum> reached() const { return {sums_.data(), sums_.data() + reached_}; }

  /// scores += factor × Σ (the edges, or the sum of their values) × (the block's row of the table).
  template <float BlockSum::* amount>
  void add_rows(const ScoreTable& table, float factor, Quad* scores) const {
    int quad = 0;
    for (; quad + 4 <= table.quads(); quad += 4) add_strip<amount, 4>(table, factor, quad, scores);
    if (quad + 2 <= table.quads()) add_strip<amount, 2>(table, factor, quad, scores), quad += 2;
    if (quad < table.quads()) add_strip<amount, 1>(table, factor, quad, scores);
  }

 private:
  template <float BlockSum::* amount, int width>
  void add_strip(const ScoreTable& table, float factor, int first, Quad* scores) const {
    Quad sums[width] = {};
    for (const BlockSum& to : reached()) {
      const Quad* row = table.row(to.block) + first;
#pragma GCC unroll 4
      for (int quad = 0; quad < width; ++quad) sums[quad] += to.*amount * row[quad];
    }
#pragma GCC unroll 4
    for (int quad = 0; quad < width; ++quad) scores[first + quad] += factor * sums[quad];
  }

  using Pair = float __attribute__((vector_size(8)));
  // Neighbours in a row often share a block. With one sum for it, each would wait for the last.
  static constexpr int ways = 4;
  static constexpr int few_edges = 8;  // These are quicker to list than to sum by block.

  const SparseMatrix& adjacency_;
  std::vector<Pair> partial_;
  int blocks_;
  std::vector<BlockSum> sums_;
  int reached_ = 0;
};

/// The edges between each two blocks, and the sum of their values.
class PairSums {
 public:
  explicit PairSums(int blocks) : edges_(blocks, blocks), sums_(blocks, blocks) {}

  /// Counts edges from `block` this many times over; their values are multiplied by `factor`.
  void add(int block, const BlockSum& to, double times, double factor = 1) {
    edges_(block, to.block) += times * to.edges;
    sums_(block, to.block) += times * factor * to.sum;
  }
  double edges(int a, int b) const { return between(edges_, a, b); }
  double sum(int a, int b) const { return between(sums_, a, b); }

 private:
  static double between(const Matrix& table, int a, int b) {
    return table(a, b) + (a == b ? 0 : table(b, a));
  }

  Matrix edges_, sums_;  ///< Only the sum of an entry and its mirror image has a meaning.
};

}  // namespace hetcov
