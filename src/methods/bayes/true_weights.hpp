// The log likelihood of the edges' weights under the true model.
#pragma once

#include <hetcov/model/blockmodel.hpp>
#include <span>

#include "methods/bayes/layer_sides.hpp"

namespace hetcov {

class TrueWeights {
 public:
  /// Starts at the sample's labels. Does nothing for a model without weights. The model must outlive this.
  TrueWeights(const Blockmodel& model, const Sample& sample);

  /// Adds to scores[k] that of the node's edges if it were in the block first + k, up to a constant.
  void add_scores(int node, int first, std::span<double> scores);
  void move(int node, int block) { blocks_[node] = block; }

 private:
  const std::vector<WeightLaw>& laws_;
  std::vector<LayerSide> sides_;  ///< With the logarithms of the weights.
  std::vector<int> blocks_;
  std::vector<double> counts_, sums_;  ///< Of one node's edges to each block.
};

}  // namespace hetcov
