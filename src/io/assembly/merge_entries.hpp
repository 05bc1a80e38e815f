// From entries in the order of a file to sparse matrices, in time linear in the entries.
#pragma once

#include <cstdint>
#include <hetcov/core/matrix.hpp>
#include <hetcov/io/network_files.hpp>

#include "io/formats/entries.hpp"

namespace hetcov {

/// Repeats of an entry add up; without values, they count once.
SparseMatrix summed_matrix(Entries entries, int rows, int cols);

struct MergeCounts {
  std::int64_t loops = 0;            ///< Dropped.
  std::int64_t zero_weights = 0;     ///< Dropped.
  std::int64_t repeats = 0;          ///< In the same direction.
  std::int64_t both_directions = 0;  ///< One edge.

  void add(const MergeCounts& more) {
    loops += more.loops;
    zero_weights += more.zero_weights;
    repeats += more.repeats;
    both_directions += more.both_directions;
  }
};

struct MergedEdges : MergeCounts {
  SparseMatrix adjacency;
};

/// Unless repeats count, a list that gives every edge in both directions yields the same graph as one that
/// gives each once.
MergedEdges merge_edges(Entries edges, int node_count, Repeats repeats);

/// The same for edges with a direction: each is an entry in its source's row alone.
MergedEdges merge_arcs(Entries arcs, int node_count, Repeats repeats);

}  // namespace hetcov
