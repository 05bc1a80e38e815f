#include "likelihood/search/search.hpp"

#include <algorithm>
#include <utility>

#include "core/listener.hpp"
#include "network/alignment.hpp"

namespace hetcov {
namespace {

// Equal sizes and two rates leave little to learn, which may decide whether a faint pattern is found.
void try_planted(Modes& modes, const Starts& starts) {
  constexpr double faint = 20;  // In nats.
  Model model = modes.best().model;
  model.pattern = Pattern::planted;
  std::vector<Partition> partitions = {modes.best_partition()};
  if (modes.best().bayes_factor < faint) partitions.append_range(starts.all());
  modes.explore(under(model, partitions));
}

}  // namespace

void explore_starts(Modes& modes, Starts& starts, std::uint64_t seed) {
  StageListener::announce("finding partitions to start from");
  const Observations& observations = modes.observations();
  const std::vector<int>& communities = modes.communities();
  const bool defers_modularity = modes.schedule().frugal && !starts.of_graph.empty();
  if (!defers_modularity) starts.of_graph.append_range(modularity_starts(observations, communities, seed));
  if (!observations.known.classes.empty())
    starts.of_graph.insert(starts.of_graph.begin(), spread_classes(observations, seed));
  add_covariate_starts(observations, communities, seed, starts);

  // The degrees' model is chosen on the graph's starts, and the others run under those that contend.
  StageListener::announce("fitting the blockmodel from each start");
  const std::vector<Degrees> degrees = plausible_degrees(observations);
  std::vector<Partition> first = starts.of_graph;
  if (defers_modularity && !starts.of_both.empty())
    first.push_back(starts.of_both[starts.of_both.size() / 2]);
  modes.explore(under_each(modes, first, degrees));
  if (modes.is_settled() && !observations.has_text()) {
    // However clear the graph is, the covariates may have other clusters with more evidence.
    modes.explore(under(modes.best().model, starts.of_covariates));
    if (modes.is_settled()) return;
  }

  if (defers_modularity) {
    const std::vector<Partition> deferred = modularity_starts(observations, communities, seed);
    modes.explore(under_each(modes, deferred, degrees));
    starts.of_graph.append_range(deferred);
  }
  std::vector<Partition> others = starts.of_covariates;
  others.append_range(starts.of_both);
  modes.explore(under_each(modes, others, modes.contending_degrees()));
}

void search_further(Modes& modes, const Starts& starts) {
  try_variants(modes, starts);
  if (modes.is_settled()) return;
  // One community, doubled until there are enough, owes nothing to eigenvectors or to modularity.
  const Partition one{std::vector<int>(modes.communities().size(), 1),
                      Labels(modes.observations().node_count())};
  modes.explore(under({modes.best().model.degrees}, {one, one}));
  modes.split_and_merge();
  if (modes.is_settled()) return;
  try_planted(modes, starts);
  if (modes.observations().has_times()) try_variants(modes, starts);
}

void try_variants(Modes& modes, const Starts& starts) {
  const Observations& observations = modes.observations();
  const Start best{modes.best_partition(), modes.best().model};
  const bool has_columns = observations.has_columns() && modes.trust().columns > 0;
  std::vector<Start> variants;
  // Sharp covariates draw every chain to their own clusters, so this one starts from the graph's.
  if (has_columns && !best.model.mismatch) {
    const auto has_right_size = [&](const Partition& start) {
      return start.communities == modes.communities();
    };
    const auto of_graph = std::ranges::find_if(starts.of_graph, has_right_size);
    variants.emplace_back(Start{of_graph == starts.of_graph.end() ? best.partition : *of_graph, best.model})
        .model.mismatch = true;
    if (modes.distance(variants.back().partition.labels, best.partition.labels) > 0.1)
      variants.emplace_back(best).model.mismatch = true;
  }
  if (observations.has_times()) {
    if (has_columns) variants.emplace_back(best).model.drifting = !best.model.drifting;
    // A chain may have other numbers for the same communities after some time, and cannot undo that node by
    // node.
    Labels aligned = aligned_over_time(*observations.network, modes.communities(), best.partition.labels);
    if (aligned != best.partition.labels) variants.emplace_back(best).partition.labels = std::move(aligned);
  }
  modes.explore(variants);
}

}  // namespace hetcov
