// The finest blocks that the evidence supports. Real communities have communities within them, which say more
// of a node's edges, and which let one known class have several parts.
#pragma once

#include "likelihood/fit/chain.hpp"

namespace hetcov {

/// Independent chains, each of which has split every block of `coarse` for as long as that added evidence.
std::vector<std::unique_ptr<Chain>> finest_chains(const Observations& observations, const Partition& coarse,
                                                  const Model& model, const Trust& trust, std::uint64_t seed);

}  // namespace hetcov
