// How much less each source of data says than the model believes.
//
// The model takes a node's edges, words and columns for independent. In real networks they are correlated: a
// paper has a topic, and a person a circle, narrower than the community, and a tie lasts from year to year.
// The design effect is the variance of the nodes' scores within communities over the variance that the model
// predicts. Dividing each log likelihood by its own makes it as sure as it should be, and so weighs the
// sources against each other.
#pragma once

#include "likelihood/model/model.hpp"
#include "likelihood/model/observations.hpp"

namespace hetcov {

/// One over each design effect under these labels. An effect that chance could explain is taken for 1.
Trust measure_trust(const Observations& observations, std::span<const int> communities, const Labels& labels,
                    const Model& model);

/// That of the edges, if lasting ties were their only fault.
double trust_over_time(const Observations& observations, std::span<const int> communities,
                       const Labels& labels);

}  // namespace hetcov
