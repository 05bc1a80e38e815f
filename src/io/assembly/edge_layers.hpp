// From the edges as listed to the network's matrices: one, or one for each layer.
#pragma once

#include <hetcov/io/network_files.hpp>

#include "io/formats/edge_list.hpp"

namespace hetcov {

/// Sets the adjacency matrix, the layers and the directions of `result`, whose nodes are the ends of `list`,
/// and notes what was merged or dropped. Throws InputError.
void add_merged_edges(EdgeList list, const NetworkFiles& files, NamedNetwork& result);

/// The weight as it was given, of an edge of this layer.
double signed_weight(const NamedNetwork& input, int layer, const Edge& edge);

}  // namespace hetcov
