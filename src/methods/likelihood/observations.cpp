#include "methods/likelihood/observations.hpp"

namespace hetcov {

Observations::Observations(const Network& network)
    : types(network.types), nodes(nodes_by_type(network)), edges(read_edges(network, nodes)) {
  for (const std::vector<int>& members : nodes)
    covariates.push_back(read_covariates(network.covariates, members));
}

}  // namespace hetcov
