#include "methods/fitted/draws.hpp"

#include "core/each.hpp"
#include "core/parallel.hpp"
#include "likelihood/model/blocks.hpp"
#include "likelihood/search/schedule.hpp"
#include "methods/fitted/variant.hpp"

namespace hetcov {

std::vector<BlockDraw> draws_of(const std::vector<std::unique_ptr<Chain>>& chains) {
  std::vector<BlockDraw> draws(chains.size() * draws_per_chain);
  parallel_for(static_cast<int>(chains.size()), [&](int index) {
    for (int step = 0; step < draws_per_chain; ++step) {
      chains[index]->warm_up(1);
      const auto& [communities, labels] = chains[index]->partition();
      draws[index * draws_per_chain + step] = {communities, labels};
    }
  });
  return draws;
}

Labels majority_clusters(std::span<const int> types, const BlockDraw& blocks, const Partition& clusters) {
  const Blocks numbering(blocks.communities);
  Labels labels = numbering.of_nodes(types, blocks.labels);
  Matrix counts(numbering.count(), std::ranges::max(clusters.communities));
  for (int node = 0; node < labels.size(); ++node) ++counts(labels[node], clusters.labels[node]);
  const std::vector<int> majorities = each<int>(first_numbers(counts.rows()), [&](int block) {
    const double* row = &counts(block, 0);
    return std::max_element(row, row + counts.cols()) - row;
  });
  for (int& label : labels) label = majorities[label];
  return labels;
}

std::vector<Labels> cluster_draws(const Observations& observations, const FittedModel& fit) {
  const Variant variant(fit, observations.types);
  const Partition clusters{fit.communities, fit.clustering.labels};
  // One block for each class need not be a mode of the posterior, so classes come from the finer blocks.
  if (!fit.known.empty()) {
    return each(fit.draws,
                [&](const BlockDraw& draw) { return majority_clusters(observations.types, draw, clusters); });
  }
  Marginals answer(observations.types, fit.communities);
  for (int node = 0; node < clusters.labels.size(); ++node) answer.add(node, clusters.labels[node]);
  const int rounds = schedule_for(observations, fit.communities, Effort::full).measuring;
  Chain chain(observations, clusters, variant.model, variant.trust, RandomStream(fit.seed, "cluster draws"));
  chain.run(rounds);
  std::vector<Labels> draws;
  while (draws.size() < 8 * rounds) {
    chain.run(1);
    draws.push_back(answer.matched(chain.partition().labels));
  }
  return draws;
}

}  // namespace hetcov
