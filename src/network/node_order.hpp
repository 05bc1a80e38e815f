// The same network with its nodes in another order, so that their numbers say nothing of their communities.
#pragma once

#include <cstdint>
#include <hetcov/network/network.hpp>

namespace hetcov {

/// For each place, the node that goes there. Nodes trade places at random within their type and time, and
/// individuals come in the same order at every time.
std::vector<int> random_node_order(const Network& network, std::uint64_t seed);

/// Its node i is node order[i]. Individuals are numbered as they first appear.
Network reordered(const Network& network, std::span<const int> order);

}  // namespace hetcov
