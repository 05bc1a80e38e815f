// What a node's own covariates and words say of its community, under the true model.
#pragma once

#include <hetcov/model/blockmodel.hpp>

namespace hetcov {

/// Nodes × communities: log p(community, covariates), up to a constant for each node. Over time
/// it is log p(covariates | community), since the transitions hold the shares.
Matrix log_priors(const Blockmodel& model, const Network& network);

}  // namespace hetcov
