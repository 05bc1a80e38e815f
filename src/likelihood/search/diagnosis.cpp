#include "likelihood/search/diagnosis.hpp"

#include <algorithm>
#include <cmath>

#include "core/listener.hpp"

namespace hetcov {
namespace {

/// The best mode under this trust, from the first two of these partitions.
Mode best_under(Modes& modes, const Trust& trust, std::vector<Partition> partitions) {
  Model model = modes.best().model;
  model.mismatch = false;
  partitions.resize(std::min<std::size_t>(partitions.size(), 2));
  Modes alone = modes.afresh(trust);
  alone.explore(under(model, partitions));
  return alone.best();
}

std::optional<Disagreement> find_disagreement(Modes& modes, const Labels& answer, const Starts& starts) {
  const Observations& observations = modes.observations();
  const Trust trust = modes.trust();
  if (starts.of_covariates.empty()) return {};
  // A type without covariates says nothing of them.
  std::vector<int> nodes;
  double unrelated = 0;
  for (int type = 0; type < observations.type_count(); ++type) {
    const CovariateData& data = observations.covariates[type];
    if (data.columns.empty() && data.bags.empty()) continue;
    nodes.append_range(observations.nodes[type]);
    unrelated += static_cast<double>(observations.nodes[type].size()) * (1 - 1.0 / modes.communities()[type]);
  }
  const auto distance = [&](const Labels& one, const Labels& other) {
    return disagreement(picked(observations.network->types, nodes), modes.communities(), picked(one, nodes),
                        picked(other, nodes));
  };
  const double far = unrelated / static_cast<double>(nodes.size()) / 2;

  StageListener::announce("comparing the graph with the covariates");
  const Mode covariates = best_under(modes, {0, trust.columns, trust.text}, starts.of_covariates);
  const double covariates_doubt = nodes.size() == answer.size() ? covariates.doubt : 0;
  const auto agrees = [&](const Partition& partition, double doubt = 0) {
    return partition.communities == modes.communities() &&
           distance(partition.labels, covariates.labels) < far + covariates_doubt + doubt;
  };
  if (covariates.bayes_factor < evidence_noise || std::ranges::any_of(starts.of_graph, agrees)) return {};
  const Mode graph =
      best_under(modes, {trust.edges, 0, 0}, {modes.best_partition(), starts.of_graph.front()});
  if (graph.bayes_factor < evidence_noise || agrees({modes.communities(), graph.labels}, graph.doubt))
    return {};
  return Disagreement{1 - distance(answer, graph.labels), 1 - distance(answer, covariates.labels)};
}

}  // namespace

Diagnosis diagnose(Modes& modes, const Posterior& posterior, const Starts& starts) {
  if (std::ranges::max(modes.communities()) == 1) return {};
  const Labels answer = posterior.marginals.labels();
  if (only_follows_degree(modes)) return {true, true, {}};
  if (log_bayes_factor(modes, posterior) < evidence_noise) return {true, false, {}};
  return {false, false, find_disagreement(modes, answer, starts)};
}

}  // namespace hetcov
