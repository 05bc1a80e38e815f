// Joins further nodes to a network that was read before: by id, and their covariates by name. Nothing is
// guessed from the new values, so one node is enough.
#pragma once

#include <hetcov/io/network_files.hpp>

#include "io/assembly/given_network.hpp"

namespace hetcov {

struct ExtendedNetwork {
  Network network;                ///< The old nodes, and then the new ones.
  std::vector<std::string> ids;   ///< Of the new nodes: those of the node table, then by appearance.
  std::vector<int> id_positions;  ///< From memory: for each new node, its position among the given ids.
  Notes notes;
};

/// Throws InputError where the files differ from those of `input`, and if they have no new node.
ExtendedNetwork read_new_nodes(const NamedNetwork& input, const NetworkFiles& files);

/// The same from memory. `given` may hold old nodes too, whose types and covariates are not read. Of
/// `choices`, it heeds `ignore` and `repeats`.
ExtendedNetwork join_new_nodes(const NamedNetwork& input, GivenNetwork given, const NetworkFiles& choices);

}  // namespace hetcov
