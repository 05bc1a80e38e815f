// A tie that lasts from one snapshot to another is one observation, and not two.
#pragma once

#include "likelihood/model/observations.hpp"

namespace hetcov {

/// The variance of a pair's count of ties over all times, over that of independent snapshots, given the
/// blocks and the degrees in each. It is 1 without times.
double lasting_tie_effect(const Observations& observations, std::span<const int> communities,
                          const Labels& labels);

}  // namespace hetcov
