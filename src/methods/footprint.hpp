// The memory that a replicate needs.
#pragma once

#include <hetcov/model/blockmodel.hpp>
#include <hetcov/spectral/options.hpp>

namespace hetcov {

/// An estimate from above of the bytes in use while one network of this model is sampled and clustered.
double peak_bytes(const Blockmodel& model, const ClusteringOptions& options);

}  // namespace hetcov
