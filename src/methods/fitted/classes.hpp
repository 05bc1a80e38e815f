// From blocks to known classes. A class may be several blocks, as a party is several factions.
#pragma once

#include <hetcov/methods/fitted_model.hpp>

#include "likelihood/search/inference.hpp"

namespace hetcov {

/// `found` has one community for each class. Where finer blocks have more evidence, its marginals become the
/// classes of those. Fills in the fit's plausibility and draws.
void place_in_classes(const Observations& observations, Inference& found, FittedModel& fit);

}  // namespace hetcov
