// The least error that any method can reach on a simulated network.
#pragma once

#include <hetcov/methods/method.hpp>

namespace hetcov {

/// Gives each node its likeliest community under the true model: P, M, the shares, the covariates' law and
/// mismatch, and the nodes' propensities. It knows the law of a spike's direction, and not the direction.
/// Likewise it knows `block_degrees`, and not the propensities that come from them.
Clustering cluster_bayes(const Blockmodel& model, const Sample& sample, std::uint64_t seed);

/// An estimate of the memory that it needs beyond a spectral method's.
double bayes_table_bytes(const Blockmodel& model);

}  // namespace hetcov
