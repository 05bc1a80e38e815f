// Blocks are numbered type by type.
#pragma once

#include <hetcov/model/blockmodel.hpp>
#include <numeric>

namespace hetcov {

/// For each type, the block of its first community.
inline std::vector<int> first_blocks(const Blockmodel& model) {
  std::vector<int> first = model.communities();
  std::exclusive_scan(first.begin(), first.end(), first.begin(), 0);
  return first;
}

inline std::vector<int> node_blocks(const Blockmodel& model, const Sample& sample) {
  const std::vector<int> first = first_blocks(model);
  std::vector<int> blocks = sample.labels;
  for (std::size_t node = 0; node < blocks.size(); ++node) blocks[node] += first[sample.network.types[node]];
  return blocks;
}

}  // namespace hetcov
