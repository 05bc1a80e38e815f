// The choices of model that are fixed within a chain. The search makes them by comparing chains.
#pragma once

#include <algorithm>
#include <compare>

namespace hetcov {

enum class Degrees {
  even,      ///< The plain blockmodel.
  modelled,  ///< A node has one log-normal propensity, and its degree may tell of its community.
  given,     ///< Its degree towards each type is taken as it is, and tells nothing.
  weighted,  ///< Likewise its sum of weights, which are amounts of tie.
};

/// Of the edge rates between blocks.
enum class Pattern {
  free,
  planted,      ///< Two rates. The shares are then equal, and a covariate marks one community.
  assortative,  ///< One rate between communities, and none lower within.
};

struct Model {
  Degrees degrees = Degrees::modelled;
  Pattern pattern = Pattern::free;
  bool mismatch = false;  ///< Some nodes may show another community's covariates.
  bool drifting = false;  ///< The covariates' means are learned afresh in each snapshot.

  bool planted() const { return pattern == Pattern::planted; }
  bool takes_degrees_as_given() const { return degrees >= Degrees::given; }
  auto operator<=>(const Model&) const = default;
};

/// The factor on the log likelihood of each source of data. 0 leaves it out.
struct Trust {
  double edges = 1;
  double columns = 1;  ///< All covariates but text.
  double text = 1;

  double least() const { return std::min({edges, columns, text}); }
  bool operator==(const Trust&) const = default;
};

}  // namespace hetcov
