// Moments and draws of the propensities θ.
#pragma once

#include <hetcov/model/blockmodel.hpp>
#include <span>

#include "core/random.hpp"

namespace hetcov {

/// E θᵐ, which may be infinite; 1 without a law.
double moment(const DegreeLaw& law, int m);

DegreeLaw with_mean_one(DegreeLaw law);

std::vector<double> draw_propensities(const DegreeLaw& law, int count, RandomStream& random);

/// The quantile function of a law of the kind `values`: a rank in [0, 1) is on one of its steps.
struct DegreeSteps {
  explicit DegreeSteps(const DegreeLaw& law);

  int count() const { return static_cast<int>(values.size()); }
  int step_of(double rank) const;
  double at(double rank) const { return values[step_of(rank)]; }
  double share(int step) const { return ends[step] - (step > 0 ? ends[step - 1] : 0); }

  std::vector<double> values, ends;  ///< Both ascend strictly, and the last end is 1.
};

/// The ends of the steps that all these laws have in common.
std::vector<double> common_ends(std::span<const DegreeSteps> laws);

}  // namespace hetcov
