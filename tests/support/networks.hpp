// Small networks with known spectra, and random awkward ones.
#pragma once

#include <hetcov/model/blockmodel.hpp>

namespace hetcov::testing {

/// One type, no covariates.
Network graph_of(int nodes, const std::vector<Edge>& edges);
Network cycle(int nodes);
Network complete_graph(int nodes);
/// Disjoint copies, with their types and covariates.
Network copies_of(const Network& network, int copies);

/// Adds a column that the methods use as it is.
void add_covariate(Network& network, const std::vector<double>& values);

/// A pure function of the seed: sparse or dense, perhaps weighted, bipartite or repeated, with lone nodes,
/// and with columns that are binary, continuous, zero or repeated.
Network awkward_network(std::uint64_t seed, int most_nodes, int covariates);

}  // namespace hetcov::testing
