#include "methods/bayes/true_weights.hpp"

#include <algorithm>
#include <cmath>

#include "model/block_numbers.hpp"

namespace hetcov {

TrueWeights::TrueWeights(const Blockmodel& model, const Sample& sample)
    : laws_(model.weights), blocks_(node_blocks(model, sample)), counts_(model.P.rows()), sums_(counts_) {
  if (!laws_.empty()) sides_ = layer_sides(sample.network);
  for (LayerSide& side : sides_) {
    side.edges.values.resize(side.edges.entries(), 1);
    for (double& weight : side.edges.values) weight = std::log(weight);
  }
}

void TrueWeights::add_scores(int node, int first, std::span<double> scores) {
  for (const LayerSide& side : sides_) {
    const SparseMatrix& edges = side.edges;
    for (auto entry = edges.offsets[node]; entry < edges.offsets[node + 1]; ++entry) {
      const int block = blocks_[edges.indices[entry]];
      ++counts_[block];
      sums_[block] += edges.values[entry];
    }
    const WeightLaw& law = laws_[side.layer];
    const double sd = std::max(law.log_sd, 1e-6);
    for (int block = 0; block < counts_.size(); ++block) {
      if (counts_[block] == 0) continue;
      const double mean = sums_[block] / counts_[block], precision = counts_[block] / (sd * sd);
      for (int k = 0; k < scores.size(); ++k) {
        const double gap = mean - side.between(law.log_means, first + k, block);
        scores[k] -= precision * gap * gap / 2;
      }
      counts_[block] = sums_[block] = 0;
    }
  }
}

}  // namespace hetcov
