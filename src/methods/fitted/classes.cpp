#include "methods/fitted/classes.hpp"

#include <fmt/format.h>

#include <hetcov/core/error.hpp>

#include "core/each.hpp"
#include "core/parallel.hpp"
#include "likelihood/search/finest.hpp"
#include "methods/fitted/draws.hpp"

namespace hetcov {
namespace {

/// For each type, blocks × clusters: the chance that a node of the block is in the cluster. The block's known
/// nodes count one each, and the clusters of all its nodes together as one more.
std::vector<Matrix> cluster_chances(const Observations& observations, const Partition& blocks,
                                    const Partition& clusters) {
  std::vector<Matrix> tables;
  for (int type = 0; type < observations.type_count(); ++type) {
    Matrix& table = tables.emplace_back(blocks.communities[type], clusters.communities[type], 1e-9);
    std::vector<double> sizes(table.rows());
    for (const int node : observations.nodes[type]) ++sizes[blocks.labels[node]];
    for (const int node : observations.nodes[type]) {
      const int block = blocks.labels[node];
      table(block, clusters.labels[node]) +=
          1 / sizes[block] + (observations.known.classes[node] < 0 ? 0 : 1);
    }
    for (int block = 0; block < table.rows(); ++block) {
      const std::span row(&table(block, 0), table.cols());
      const double sum = std::ranges::fold_left(row, 0.0, std::plus());
      for (double& chance : row) chance /= sum;
    }
  }
  return tables;
}

/// What one chain says of each node's cluster, and of each known node's class if it were not known.
struct ClassVotes {
  Marginals marginals;
  std::vector<double> plausibility;
};

ClassVotes votes_of(Chain& chain, const Observations& observations, const Marginals& coarse,
                    const Partition& clusters, int rounds) {
  chain.run(rounds);
  const Partition blocks{chain.partition().communities, chain.marginals().labels()};
  const std::vector<Matrix> tables = cluster_chances(observations, blocks, clusters);
  ClassVotes votes{{observations.types, clusters.communities},
                   std::vector<double>(blocks.labels.size(), NAN)};
  for (int type = 0; type < observations.type_count(); ++type) {
    const Matrix& table = tables[type];
    for (const auto [position, node] : std::views::enumerate(observations.nodes[type])) {
      ScoreTable row(1, table.cols());
      if (observations.known.classes[node] >= 0) {
        const ScoreTable& chances = chain.free_chances(type, static_cast<int>(position));
        double& plausibility = votes.plausibility[node] = 0;
        for (int block = 0; block < table.rows(); ++block)
          plausibility += chances.get(0, block) * table(block, clusters.labels[node]);
        row.set(0, clusters.labels[node], 1);
      } else if (blocks.communities == clusters.communities) {
        for (const auto [cluster, chance] : std::views::enumerate(coarse.of(node)))
          row.set(0, static_cast<int>(cluster), chance);
      } else {
        for (const auto [block, chance] : std::views::enumerate(chain.marginals().of(node))) {
          for (int cluster = 0; chance > 1e-9 && cluster < table.cols(); ++cluster)
            row.set(0, cluster, row.get(0, cluster) + chance * table(static_cast<int>(block), cluster));
        }
      }
      votes.marginals.add(node, row.row(0), row.quads());
    }
  }
  return votes;
}

}  // namespace

void place_in_classes(const Observations& observations, Inference& found, FittedModel& fit) {
  Marginals& marginals = found.posterior.marginals;
  Partition clusters{fit.communities, marginals.labels()};
  const Anchors one_cluster_for_each_class(observations, clusters);
  const auto chains = finest_chains(observations, clusters, found.model, found.trust, fit.seed);
  const int count = static_cast<int>(chains.size());
  const int rounds = schedule_for(observations, fit.communities, Effort::full).measuring;
  std::vector<std::optional<ClassVotes>> votes(count);
  parallel_for(count, [&](int index) {
    votes[index] = votes_of(*chains[index], observations, marginals, clusters, rounds);
  });
  marginals.clear();
  fit.plausibility.assign(clusters.labels.size(), 0);
  for (const auto& own : votes) {
    marginals.add(own->marginals);
    for (int node = 0; node < clusters.labels.size(); ++node)
      fit.plausibility[node] += own->plausibility[node] / count;
  }
  fit.draws = draws_of(chains);
}

KChoice choose_k_given_classes(const Network& network, const Labels& known, const KRange& range,
                               const ClusteringOptions& options, std::uint64_t seed) {
  // A block is of no known class if, had its nodes been known as often as the others, it would have had none
  // with a chance below this.
  constexpr double unlikely = 0.001;
  validate(network);
  const KnownClasses classes(network, known, {});
  const Hierarchy hierarchy = find_hierarchy(network, range, options, seed);
  KChoice choice{hierarchy.choice.communities, {}, hierarchy.choice.warnings};
  const Labels& blocks =
      std::ranges::find(hierarchy.levels, choice.communities, &Hierarchy::Level::communities)->labels;
  for (const auto [type, nodes] : std::views::enumerate(nodes_by_type(network))) {
    const int count = static_cast<int>(classes.given_numbers[type].size());
    if (count == 0 || (!range.fixed.empty() && range.fixed[type] != 0)) continue;
    if (count > range.largest) {
      throw InputError(fmt::format("type {} has {} known classes, so K cannot be {} or less",
                                   network.type_name(static_cast<int>(type)), count, range.largest));
    }
    std::vector<double> sizes(choice.communities[type]), known_nodes(sizes.size());
    for (const int node : nodes) ++sizes[blocks[node]], known_nodes[blocks[node]] += known[node] < 0 ? 0 : 1;
    const double unknown_share = 1 - std::ranges::fold_left(known_nodes, 0.0, std::plus()) / nodes.size();
    int clusters = count;
    for (int block = 0; block < sizes.size(); ++block)
      clusters += known_nodes[block] == 0 && std::pow(unknown_share, sizes[block]) < unlikely ? 1 : 0;
    choice.communities[type] =
        std::min<int>(std::clamp(clusters, range.smallest, range.largest), nodes.size());
  }
  return choice;
}

}  // namespace hetcov
