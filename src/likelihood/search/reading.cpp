#include "likelihood/search/reading.hpp"

#include <algorithm>
#include <cmath>

#include "core/listener.hpp"
#include "likelihood/model/design_effect.hpp"
#include "likelihood/search/split.hpp"
#include "likelihood/search/ties.hpp"

namespace hetcov {
namespace {

// Shares of the log Bayes factor: what an assortative division must keep, and what twice as many blocks must
// add to show that K do not describe the network.
constexpr double most_of_the_evidence = 2.0 / 3, notably_more_evidence = 0.05;
constexpr double clear = 0.1;  // The most doubt that a clear partition leaves.

Trust trust_of(const Modes& modes, const Model& model, const ClusteringOptions& options) {
  return as_asked(measure_trust(modes.observations(), modes.communities(), modes.best().labels, model),
                  options);
}

/// The share of the variance of log degrees, within types, that lies between clusters.
double degrees_explained(const Modes& modes, const Labels& labels) {
  const Observations& observations = modes.observations();
  const std::vector<std::int64_t>& offsets = observations.edges.adjacency->offsets;
  const auto log_degree = [&](int node) { return std::log1p(offsets[node + 1] - offsets[node]); };
  double between = 0, total = 0;
  for (int type = 0; type < observations.type_count(); ++type) {
    std::vector<int> nodes = observations.nodes[type];
    std::erase_if(nodes, [&](int node) { return observations.edges.is_lone(node); });
    double mean = 0;
    for (const int node : nodes) mean += log_degree(node) / static_cast<double>(nodes.size());
    std::vector<double> sums(modes.communities()[type]), sizes(sums.size());
    for (const int node : nodes) {
      total += std::pow(log_degree(node) - mean, 2);
      sums[labels[node]] += log_degree(node) - mean;
      ++sizes[labels[node]];
    }
    for (int k = 0; k < sums.size(); ++k) between += sums[k] * sums[k] / std::max(sizes[k], 1.0);
  }
  return total > 1e-9 ? between / total : 0;
}

bool finer_blocks_add_evidence(Modes& modes) {
  std::vector<int> twice = modes.communities();
  for (int type = 0; type < twice.size(); ++type)
    twice[type] = std::min<int>(2 * twice[type], modes.observations().nodes[type].size());
  Modes finer = modes.survey(twice);
  RandomStream random = modes.stream();
  Model model = modes.best().model;
  model.pattern = Pattern::free;
  finer.explore({{split(modes.observations(), modes.best_partition(), twice, Cut::within, random), model}});
  const auto adds = [&] {
    return finer.best().log_evidence >
           modes.best().log_evidence + evidence_noise + notably_more_evidence * modes.best().bayes_factor;
  };
  // They may only have found what the search missed.
  if (adds()) modes.explore({{finer.best_partition(), model}});
  return adds();
}

Modes searched_under(const Trust& trust, const Model& model, Modes& earlier, const Starts& starts) {
  Modes modes = earlier.afresh(trust);
  std::vector<Partition> partitions = starts.all();
  for (const Start& leader : earlier.leaders(2)) partitions.push_back(leader.partition);
  modes.explore(under_each(modes, partitions, {model.degrees}, model));
  return modes;
}

// The trust is measured at the best mode, and the best mode depends on the trust. Less trust may scale the
// evidence down. If it erases it, as it can since the labels cost as much as before, it is raised again.
Modes under_measured_trust(Modes& blocks, Degrees degrees, const Starts& starts,
                           const ClusteringOptions& options) {
  constexpr double erased = 0.3;  // Of the evidence in proportion to the trust.
  StageListener::announce("weighing the graph and the covariates");
  Model model = blocks.best().model;
  model.degrees = degrees;
  model.pattern = Pattern::free;
  Modes whole = blocks.afresh(blocks.trust());
  whole.explore(under(model, {blocks.best_partition(), starts.of_graph.front()}));
  Trust trust = trust_of(whole, model, options);
  Modes modes = searched_under(trust, model, whole, starts);
  const double most_for_edges =
      trust_over_time(blocks.observations(), blocks.communities(), modes.best().labels);
  for (int round = 0; round < 2 && trust.least() < 1; ++round) {
    if (modes.best().bayes_factor >= erased * trust.least() * whole.best().bayes_factor) break;
    trust = as_asked(
        {std::min(std::sqrt(trust.edges), most_for_edges), std::sqrt(trust.columns), std::sqrt(trust.text)},
        options);
    modes = searched_under(trust, model, modes, starts);
  }
  return modes;
}

Modes with_assortative_rates(Modes& free, Degrees degrees, const Starts& starts) {
  StageListener::announce("looking for communities that are denser within");
  Model model = free.best().model;
  model.pattern = Pattern::assortative;
  model.degrees = degrees;
  return searched_under(free.trust(), model, free, starts);
}

// Blocks that describe the network well give way only to clear communities that have as much evidence, or
// any at all if the blocks are mere bands of degree.
Modes blocks_or_their_equal(Modes blocks, bool is_denser_within, const Starts& starts) {
  if (blocks.best().doubt > clear) return blocks;
  const bool is_by_degree = only_follows_degree(blocks);
  if (is_denser_within && !is_by_degree) return blocks;
  Modes communities =
      with_assortative_rates(blocks, is_by_degree ? Degrees::given : blocks.best().model.degrees, starts);
  const double to_match = is_by_degree ? 0 : std::max(blocks.best().bayes_factor - evidence_noise, 0.0);
  return std::move(
      communities.best().bayes_factor > to_match && communities.best().doubt < clear ? communities : blocks);
}

Modes roles_or_communities(Modes roles, const Starts& starts, Structure asked) {
  if (asked == Structure::blocks) return roles;
  Modes communities = with_assortative_rates(roles, roles.best().model.degrees, starts);
  communities.split_and_merge();
  const bool keeps_most =
      communities.best().bayes_factor > most_of_the_evidence * roles.best().bayes_factor - evidence_noise;
  return std::move(keeps_most || asked == Structure::communities ? communities : roles);
}

}  // namespace

Trust as_asked(Trust trust, const ClusteringOptions& options) {
  if (options.covariate_weight) trust.columns = trust.text = *options.covariate_weight;
  return trust;
}

bool favours_amounts(const Modes& amounts, const Modes& plain) {
  const auto crossed = [&](Degrees law) {
    return crossing(amounts.observations(), amounts.best_partition(), law);
  };
  const bool has_rival = plain.best().bayes_factor > amounts.best().bayes_factor &&
                         trust_of(plain, plain.best().model, {}).least() == 1;
  return amounts.best().bayes_factor > evidence_noise &&
         crossed(Degrees::weighted) < (has_rival ? 0.5 : 0.9) * crossed(Degrees::given);
}

bool only_follows_degree(Modes& modes) {
  constexpr double notably_explained = 0.2, notably_moved = 0.25;  // Shares of the variance; of the nodes.
  if (degrees_explained(modes, modes.best().labels) < notably_explained) return false;
  Model model = modes.best().model;
  if (model.takes_degrees_as_given()) return modes.best().bayes_factor < evidence_noise;
  model.degrees = Degrees::given;
  Modes given = modes.afresh(modes.trust());
  given.explore({{modes.best_partition(), model}});
  return given.best().bayes_factor < evidence_noise ||
         modes.distance(modes.best().labels, given.best().labels) > notably_moved + given.best().doubt;
}

ChosenReading choose_reading(Modes blocks, const Starts& starts, const ClusteringOptions& options) {
  const Observations& observations = blocks.observations();
  const Structure asked = options.structure;
  if (observations.has_weights()) {
    Modes amounts = under_measured_trust(blocks, Degrees::weighted, starts, options);
    if (favours_amounts(amounts, blocks)) return {roles_or_communities(std::move(amounts), starts, asked)};
  }
  if (asked != Structure::communities && trust_of(blocks, blocks.best().model, options) == blocks.trust()) {
    const bool is_denser_within = is_assortative(observations, blocks.best_partition());
    // Sure communities would be the answer in either reading.
    if (is_denser_within && blocks.is_settled()) return {std::move(blocks), true};
    if (!finer_blocks_add_evidence(blocks)) {
      if (asked == Structure::blocks) return {std::move(blocks), true};
      return {blocks_or_their_equal(std::move(blocks), is_denser_within, starts), true};
    }
  }
  return {roles_or_communities(under_measured_trust(blocks, Degrees::given, starts, options), starts, asked)};
}

}  // namespace hetcov
