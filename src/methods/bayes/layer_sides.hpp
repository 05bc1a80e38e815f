// Each node's edges, by layer and direction.
#pragma once

#include <hetcov/network/network.hpp>

#include "core/sparse.hpp"
#include "network/layers.hpp"

namespace hetcov {

struct LayerSide {
  int layer;
  bool is_incoming;
  SparseMatrix edges;  ///< Row i has node i's.

  /// The entry of a matrix such as P, for a node in the block `own` and a neighbour in `other`.
  double between(const Matrix& pairs, int own, int other) const {
    return is_incoming ? pairs(other, own) : pairs(own, other);
  }
};

/// A directed layer has two sides.
inline std::vector<LayerSide> layer_sides(const Network& network) {
  std::vector<LayerSide> sides;
  int layer = 0;
  for (const SparseMatrix& edges : layers_of(network)) {
    sides.push_back({layer, false, edges});
    if (network.directed) sides.push_back({layer, true, transpose(edges)});
    ++layer;
  }
  return sides;
}

}  // namespace hetcov
