// Communities or roles, and how far each source of data is trusted.
//
// Where K free blocks describe the network well, they stand. Where they do not, they would be spent on hubs
// and geometry. Then the degrees are taken as given, each source counts as far as it fits, and an assortative
// division is preferred if it keeps most of the evidence.
#pragma once

#include <hetcov/spectral/options.hpp>

#include "likelihood/search/search.hpp"

namespace hetcov {

/// With the user's weight for the covariates, if there is one.
Trust as_asked(Trust trust, const ClusteringOptions& options);

struct ChosenReading {
  Modes modes;
  bool is_exact = false;  ///< The model describes the network well, so its evidence can be taken at its word.
};

/// `blocks` has the best modes with free rates and full trust.
ChosenReading choose_reading(Modes blocks, const Starts& starts, const ClusteringOptions& options);

/// Whether to read the weights as amounts of tie, as `amounts` does and `plain` does not: if strong ties
/// cross between its clusters less often than weak ones; half as often, if `plain` fits and has more
/// evidence.
bool favours_amounts(const Modes& amounts, const Modes& plain);

/// Whether the best mode's clusters differ in degree, and dissolve if each node's degree is taken as given.
bool only_follows_degree(Modes& modes);

}  // namespace hetcov
