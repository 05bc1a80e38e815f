// The edges of new nodes, put in the network's own layers.
#pragma once

#include <hetcov/io/network_files.hpp>

#include "io/formats/edge_list.hpp"

namespace hetcov {

/// Sets the matrices of `extended`, whose types are set, to the old edges and those of `list` that have a new
/// end. Throws InputError where layers, signs or weights differ from the network's.
void add_new_edges(const NamedNetwork& input, const EdgeList& list, Repeats repeats, Network& extended,
                   Notes& notes);

}  // namespace hetcov
