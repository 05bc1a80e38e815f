#include <hetcov/core/error.hpp>

#include "core/each.hpp"
#include "core/listener.hpp"
#include "likelihood/search/finest.hpp"
#include "methods/fitted/draws.hpp"
#include "methods/fitted/estimates.hpp"
#include "methods/fitted/steps.hpp"
#include "methods/fitted/variant.hpp"
#include "network/snapshots.hpp"

namespace hetcov {

void complete_fit(const Network& network, FittedModel& fit) {
  if (!fit.parameters.sizes.empty()) return;
  const Variant variant(fit, network.types);
  const Observations observations(network);
  if (fit.draws.empty()) {
    fit.draws = draws_of(finest_chains(observations, {fit.communities, fit.clustering.labels}, variant.model,
                                       variant.trust, fit.seed));
  }
  StageListener::announce("estimating the parameters");
  FittedModel whole = fit;
  estimate_edge_laws(network, cluster_draws(observations, fit), whole);
  estimate_covariate_laws(network, fit.membership, variant.model.mismatch, whole.parameters);
  fit = std::move(whole);
}

FittedModel fit_blockmodel(const Problem& problem, const ClusteringOptions& options, const Labels& known) {
  FittedModel fit = fit_clusters(problem, options, known);
  complete_fit(problem.network(), fit);
  return fit;
}

// The new nodes are sampled as any others would be, among fitted nodes that are held in their blocks.
Matrix place_new_nodes(const Network& extended, const FittedModel& fit) {
  constexpr int sweeps = 16;
  validate(extended);
  const int first = static_cast<int>(fit.clustering.labels.size());
  if (!extended.times.empty()) throw InputError("new nodes cannot be placed in a fit over time");
  if (extended.node_count() < first || extended.type_count() != fit.communities.size() ||
      extended.covariates.columns != fit.parameters.columns ||
      extended.covariates.features.cols != fit.parameters.words.cols() ||
      extended.directed != fit.parameters.directed ||
      std::max<int>(extended.layers.size(), 1) != 1 + fit.parameters.further_layers.size())
    throw InputError("the new nodes' network differs from the fit's in its types, layers or covariates");
  const auto old_types = std::span(extended.types).first(first);
  const Variant variant(fit, old_types);
  const Observations observations(extended);
  const Partition clusters{fit.communities, fit.clustering.labels};

  std::vector<BlockDraw> starts = {{fit.communities, fit.clustering.labels}};
  if (!fit.known.empty()) starts = fit.draws;
  Matrix chances(extended.node_count() - first, std::ranges::max(fit.communities));
  for (int index = 0; index < starts.size(); index += draws_per_chain) {
    const BlockDraw& blocks = starts[index];
    const Labels majorities = majority_clusters(old_types, blocks, clusters);
    std::vector<std::vector<int>> cluster_of;
    for (const int count : blocks.communities) cluster_of.emplace_back(count, -1);
    for (int node = 0; node < first; ++node)
      cluster_of[old_types[node]][blocks.labels[node]] = majorities[node];

    RandomStream random(fit.seed, "new nodes", index);
    Partition start{blocks.communities, blocks.labels};
    for (int node = first; node < extended.node_count(); ++node)
      start.labels.push_back(random.below(blocks.communities[extended.types[node]]));
    Chain chain(observations, std::move(start), variant.model, variant.trust, random);
    chain.run_from(first, sweeps);
    chain.run_from(first, 2 * sweeps);
    for (int row = 0; row < chances.rows(); ++row) {
      for (const auto [block, chance] : std::views::enumerate(chain.marginals().of(first + row))) {
        if (const int cluster = cluster_of[extended.types[first + row]][block]; cluster >= 0)
          chances(row, cluster) += chance;
      }
    }
  }
  for (int row = 0; row < chances.rows(); ++row) {
    const std::span own(&chances(row, 0), chances.cols());
    const double sum = std::ranges::fold_left(own, 0.0, std::plus());
    for (double& chance : own) chance /= sum;
  }
  return chances;
}

}  // namespace hetcov
