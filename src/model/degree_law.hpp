// Moments and draws of the propensities θ.
#pragma once

#include <hetcov/model/blockmodel.hpp>

#include "core/random.hpp"

namespace hetcov {

/// E θᵐ, which may be infinite; 1 without a law.
double moment(const DegreeLaw& law, int m);

DegreeLaw with_mean_one(DegreeLaw law);

std::vector<double> draw_propensities(const DegreeLaw& law, int count, RandomStream& random);

/// The positions of a law's values, by ascending value.
std::vector<int> ascending_values(const DegreeLaw& law);

/// The quantiles (i + offset) / count of a law of the kind `values`, ascending.
std::vector<double> spaced_quantiles(const DegreeLaw& law, int count, double offset);

}  // namespace hetcov
