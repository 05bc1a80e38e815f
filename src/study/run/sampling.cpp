#include "study/run/sampling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <hetcov/core/error.hpp>

#include "core/random.hpp"
#include "metrics/partition.hpp"
#include "model/calibrated.hpp"
#include "network/node_order.hpp"
#include "network/snapshots.hpp"
#include "study/config/sweep.hpp"

namespace hetcov {

std::uint64_t network_seed(std::uint64_t study_seed, const Cell& cell, int replicate) {
  if (!cell.model.sizes.empty()) return replicate_seed(study_seed, cell.blockmodel(), replicate);
  const std::string values = canonical_json(nlohmann::ordered_json::parse(cell.parameters.json()));
  return RandomStream(study_seed, values, replicate).bits();
}

std::uint64_t model_hash(const Cell& cell) {
  return network_seed(0, cell, 0);
}

Sample sample_own_model(const NetworkModel& model, std::uint64_t study_seed, const Cell& cell,
                        int replicate) {
  Sample sample = model.sample(cell.parameters, network_seed(study_seed, cell, replicate));
  validate(sample.network);
  if (sample.labels.size() != sample.network.types.size() || std::ranges::min(sample.labels) < 0)
    throw InputError("every node needs a label of 0 or more");
  if (std::ranges::contains(groups_by_type(sample.network, sample.labels), 0))
    throw InputError("a node type has no nodes");
  sample.labels = numbered_within_types(sample.network, sample.labels);
  return sample;
}

Sample sample_replicate(const Study& study, const Cell& cell, int replicate) {
  if (!study.has_own_model()) {
    const Blockmodel model = cell.blockmodel();
    return sample_network(model, replicate_seed(study.seed, model, replicate));
  }
  Sample sample = sample_own_model(study.model.model, study.seed, cell, replicate);
  if (sample.network.type_count() == study.type_count()) return sample;
  throw InputError(fmt::format("this network has {} node types, but the study's first has {}",
                               sample.network.type_count(), study.type_count()));
}

double sample_bytes(const Blockmodel& model) {
  return (model.is_plain() ? 8.0 : 40.0) * model.snapshots * model.node_count() *
         ((model.weights.empty() ? 1 : 3) * model.mean_degree() + model.M.cols() + model.noise_covariates +
          static_cast<double>(model.columns.size()) + 2 * words_per_node(model) + 3);
}

ShuffledSample::ShuffledSample(const Sample& original, std::uint64_t seed)
    : order(random_node_order(original.network, seed)),
      sample{reordered(original.network, order), picked(original.labels, order), {}} {}

std::vector<std::vector<int>> community_sizes(const Sample& sample) {
  std::vector<std::vector<int>> sizes(sample.network.type_count());
  for (std::size_t node = 0; node < sample.labels.size(); ++node) {
    std::vector<int>& type = sizes[sample.network.types[node]];
    type.resize(std::max<std::size_t>(type.size(), sample.labels[node] + 1));
    ++type[sample.labels[node]];
  }
  return sizes;
}

}  // namespace hetcov
