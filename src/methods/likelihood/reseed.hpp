// A way out of the commonest false mode: two communities under one label, and another label to spare. Moving
// one node at a time cannot part them, and with many communities annealing seldom does.
#pragma once

#include <optional>

#include "methods/likelihood/marginals.hpp"

namespace hetcov {

/// The likeliest labels, where in each type with a label to spare that label takes a random half of the
/// community that is `rank`-th by size, from 0. Nothing if no type has such a label.
std::optional<Labels> reseeded(const std::vector<std::vector<int>>& nodes, std::span<const int> communities,
                               const Marginals& marginals, int rank, RandomStream& random);

}  // namespace hetcov
