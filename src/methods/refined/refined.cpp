#include "methods/refined/refined.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <hetcov/core/error.hpp>

#include "likelihood/search/inference.hpp"
#include "methods/fitted/classes.hpp"
#include "methods/fitted/steps.hpp"
#include "methods/fitted/variant.hpp"
#include "methods/over_time.hpp"
#include "methods/refined/refined_starts.hpp"

namespace hetcov {
namespace {

constexpr double notable_share = 0.05;  // Of the nodes.

void warn_of_empty_communities(const Observations& observations, const Problem& problem,
                               Clustering& clustering) {
  for (int type = 0; type < observations.type_count(); ++type) {
    std::vector<bool> used(problem.communities()[type]);
    for (const int node : observations.nodes[type]) used[clustering.labels[node]] = true;
    if (const auto count = std::count(used.begin(), used.end(), true); count < used.size()) {
      clustering.warnings.push_back(
          fmt::format("type {} has {} clusters in place of {}: no node is likeliest to be in the others, so "
                      "K may be too large",
                      problem.network().type_name(type), count, used.size()));
    }
  }
}

void warn_of_lone_nodes(const Observations& observations, std::vector<std::string>& warnings) {
  int lone = 0;
  for (int node = 0; node < observations.node_count(); ++node)
    lone += observations.edges.is_lone(node) ? 1 : 0;
  if (lone > notable_share * observations.node_count() && !observations.has_times() &&
      !observations.has_columns() && !observations.has_text()) {
    warnings.push_back(fmt::format(
        "nothing places the {} nodes without an edge: their clusters are guesses, as their confidence shows",
        lone));
  }
}

void warn_of_doubts(const Inference& fit, bool knows_classes, std::vector<std::string>& warnings) {
  const Diagnosis& diagnosis = fit.diagnosis;
  if (diagnosis.follows_degree && !knows_classes) {
    warnings.emplace_back(
        "the clusters only follow degree: they part nodes with many edges from those with few, and beyond "
        "that the data give no clear evidence of communities");
  } else if (diagnosis.lacks_evidence) {
    warnings.emplace_back(
        "the data give no clear evidence of this many communities (weak signal, or too large a K)");
  } else if (fit.posterior.conflict > notable_share) {
    warnings.push_back(
        fmt::format("equally good starts ended in different answers, for {:.0f}% of the nodes: the "
                    "network has more than one division into this many communities. The confidences "
                    "allow for that; another K may give a clearer one",
                    100 * fit.posterior.conflict));
  }
  if (const auto& sides = diagnosis.disagreement) {
    warnings.push_back(
        fmt::format("the graph and the covariates disagree: each alone gives other clusters. The answer "
                    "follows the {}: it agrees with the graph's for {:.0f}% of the nodes, and with the "
                    "covariates' for {:.0f}%. covariate_weight sets the balance; 0 is the graph alone",
                    sides->with_graph >= sides->with_covariates ? "graph" : "covariates",
                    100 * sides->with_graph, 100 * sides->with_covariates));
  }
}

const char* describe_degrees(Degrees degrees) {
  switch (degrees) {
    case Degrees::even:
      return "degrees vary no more than the clusters explain";
    case Degrees::modelled:
      return "degrees are uneven within clusters, and are corrected for";
    case Degrees::given:
      return "each node's degree is taken as given";
    default:
      return "weights are read as amounts of tie, and each node's sum of them is taken as given";
  }
}

void describe_model(const Inference& fit, const Observations& observations, std::vector<std::string>& notes) {
  const Model& model = fit.model;
  notes.emplace_back(
      model.pattern == Pattern::assortative
          ? "the clusters are communities, denser within than between; structure=blocks allows any pattern"
          : "the clusters are blocks, with any pattern of ties; structure=communities asks that they be "
            "denser within");
  notes.emplace_back(describe_degrees(model.degrees));
  if (model.mismatch)
    notes.emplace_back("some nodes show the covariates of another cluster than their edges do");
  const auto describe_trust = [&](bool is_there, const char* source, double trust) {
    if (is_there && trust != 1)
      notes.push_back(fmt::format("the {} count for {:.2g} of as many independent ones", source, trust));
  };
  describe_trust(true, "edges", fit.trust.edges);
  describe_trust(observations.has_columns(), "covariates", fit.trust.columns);
  describe_trust(observations.has_text(), "features", fit.trust.text);
  if (model.drifting) notes.emplace_back("the covariates' means drift, and are learned for each time");
  double changes = 0, steps = 0;
  for (const double change : fit.posterior.changes) {
    if (!std::isnan(change)) changes += change, ++steps;
  }
  if (steps > 0)
    notes.push_back(
        fmt::format("from one time to the next, {:.1f}% of the nodes change cluster", 100 * changes / steps));
}

/// Sets the labels, their confidence and the membership, with the clusters numbered as they first appear.
void take_marginals(const Network& network, const Marginals& marginals, FittedModel& fit) {
  constexpr double negligible = 1e-6;
  Labels& labels = fit.clustering.labels = marginals.labels();
  fit.clustering.confidence = marginals.confidence(labels);
  std::vector<std::vector<int>> orders(fit.communities.size());
  for (int node = 0; node < labels.size(); ++node) {
    std::vector<int>& order = orders[network.types[node]];
    const int place = static_cast<int>(std::ranges::find(order, labels[node]) - order.begin());
    if (place == order.size()) order.push_back(labels[node]);
    labels[node] = place;
  }
  for (int type = 0; type < orders.size(); ++type) {
    for (int community = 0; community < fit.communities[type]; ++community) {
      if (!std::ranges::contains(orders[type], community)) orders[type].push_back(community);
    }
  }
  SparseMatrix& membership = fit.membership;
  membership.cols = std::ranges::max(fit.communities);
  for (int node = 0; node < labels.size(); ++node) {
    const std::vector<double> chances = marginals.of(node);
    for (const auto [cluster, community] : std::views::enumerate(orders[network.types[node]])) {
      if (chances[community] < negligible) continue;
      membership.indices.push_back(static_cast<int>(cluster));
      membership.values.push_back(chances[community]);
    }
    membership.offsets.push_back(std::ssize(membership.indices));
  }
  if (fit.known.empty()) return;
  for (const int count : fit.communities) fit.cluster_classes.emplace_back(count, -1);
  for (int node = 0; node < labels.size(); ++node) {
    if (fit.known[node] >= 0) fit.cluster_classes[network.types[node]][labels[node]] = fit.known[node];
  }
}

}  // namespace

FittedModel fit_clusters(const Problem& problem, const ClusteringOptions& options, const Labels& known,
                         std::span<const Hierarchy::Level> levels) {
  const Network& network = problem.network();
  if (const std::optional<Network> bare = graph_alone_if_asked(network, options))
    return fit_clusters({*bare, problem.communities(), problem.seed()}, options, known, levels);
  if (options.time != TimeUse::joint && !network.times.empty())
    throw InputError("only a joint fit of the snapshots has one model, and can take known classes");
  const bool knows_some = std::ranges::any_of(known, [](int given) { return given != -1; });
  const Observations observations(network, {network, knows_some ? known : Labels(), problem.communities()});
  auto [starts, clustering] = refined_starts(problem, options, Effort::full);
  const auto chosen = std::ranges::find(levels, problem.communities(), &Hierarchy::Level::communities);
  if (chosen != levels.end() && schedule_for(observations, problem.communities(), Effort::full).frugal)
    starts.of_graph.push_back({chosen->communities, chosen->labels});
  Inference found =
      infer_blocks(observations, problem.communities(), std::move(starts), options, problem.seed());

  FittedModel fit;
  fit.communities = problem.communities();
  fit.log_evidence = found.log_evidence;
  fit.variant = Variant(found.model, found.trust).numbers();
  fit.seed = problem.seed();
  if (knows_some) {
    fit.known = known;
    place_in_classes(observations, found, fit);
  }
  fit.clustering = std::move(clustering);
  take_marginals(network, found.posterior.marginals, fit);

  describe_model(found, observations, fit.clustering.notes);
  warn_of_doubts(found, knows_some, fit.clustering.warnings);
  warn_of_lone_nodes(observations, fit.clustering.warnings);
  warn_of_empty_communities(observations, problem, fit.clustering);
  fit.clustering.change_probability = std::move(found.posterior.changes);
  return fit;
}

Clustering cluster_refined(const Problem& problem, const ClusteringOptions& options) {
  if (options.time != TimeUse::joint && !problem.network().times.empty())
    return cluster_snapshots(problem, options.time,
                             [&](const Problem& own) { return cluster_refined(own, options); });
  return fit_clusters(problem, options, {}).clustering;
}

std::optional<Network> graph_alone_if_asked(const Network& network, const ClusteringOptions& options) {
  const Covariates& covariates = network.covariates;
  if (options.covariate_weight != 0.0 || (covariates.columns.empty() && covariates.features.rows() == 0))
    return {};
  Network bare = network;
  bare.covariates = {};
  return bare;
}

}  // namespace hetcov
