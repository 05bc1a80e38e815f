// What a simulation does with the parameters of a fit.
#pragma once

#include <hetcov/model/blockmodel.hpp>

namespace hetcov {

/// Whether it has block_degrees, weights, columns or words.
inline bool has_fitted_laws(const Blockmodel& model) {
  return !model.block_degrees.empty() || !model.weights.empty() || !model.columns.empty() ||
         model.words.cols() > 0;
}

/// The model must be valid and have no spike, here and below.
Blockmodel without_empty_blocks(Blockmodel model);

/// Multiplies by `signal` each block's distance from the mean of its type, in every law. For θ that is the
/// distance of each quantile. Above 1, the result may need `validate`.
Blockmodel with_signal(Blockmodel model, double signal);

/// The same shares of n nodes. Throws InputError if that leaves a block empty.
std::vector<std::vector<int>> scaled_sizes(const std::vector<std::vector<int>>& sizes, int n);

/// The expected number of words that a node has.
double words_per_node(const Blockmodel& model);

}  // namespace hetcov
