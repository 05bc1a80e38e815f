// Fits networks of a known blockmodel, to see whether the fit's intervals, samples and check hold.
#pragma once

#include <hetcov/methods/fitted_model.hpp>

namespace hetcov::testing {

struct NamedModel {
  std::string name;
  Blockmodel model;
};

/// The paper's, and planted ones that are sparse, have hubs, have Gaussian covariates or are directed.
std::vector<NamedModel> trial_models();

/// The share of the true rates that the fit's intervals hold.
double rates_covered(const Blockmodel& truth, const Sample& sample, const FittedModel& fit);

/// The mean share of nodes that a method gets wrong, in so many networks of the model.
double mean_error(const Blockmodel& model, const std::string& method, int networks, std::uint64_t seed);

/// The names of the statistics in which the check finds a fault.
std::vector<std::string> alarms(const Network& network, const FittedModel& fit);

/// With so many more triangles, among nodes chosen at random. The network must be undirected.
Network with_triangles(Network network, int count, std::uint64_t seed);

}  // namespace hetcov::testing
