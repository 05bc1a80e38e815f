#include "api/fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>

#include "api/outputs.hpp"
#include "core/each.hpp"
#include "io/csv_writer.hpp"
#include "io/limits.hpp"
#include "io/write_clusters.hpp"
#include "methods/fitted/steps.hpp"

namespace hetcov {
namespace {

std::unique_lock<std::mutex> hdf5_turn() {
  static std::mutex hdf5_takes_one_thread;
  return std::unique_lock(hdf5_takes_one_thread);
}

}  // namespace

SavedClustering load_fit(const std::filesystem::path& path) {
  const auto turn = hdf5_turn();
  return load_clustering(path);
}

void save_fit(const std::string& path, const NamedNetwork& input, const ClusteringRecord& record,
              CellText text, const Spelling& spelling, const Observer& observer) {
  if (is_hdf5_output(path)) {
    const auto turn = hdf5_turn();
    save_clustering(path, input, record, spelling);
  } else if (output_extension(path) == ".graphml") {
    write_graphml(path, input, record.clustering);
    if (std::ssize(input.feature_names) <= limits::graphml_features) return;
    observer.warn(fmt::format("{} lacks the {}, as GraphML's readers cope with only about {}", path,
                              counted(std::ssize(input.feature_names), "sparse feature"),
                              limits::graphml_features));
  } else {
    write_clusters(path, input, record.clustering, text);
    if (text != CellText::exact)
      warn_of_guards(std::ranges::count_if(input.ids, needs_formula_guard), observer);
  }
}

const FittedModel& complete_model(const NamedNetwork& input, ClusteringRecord& record,
                                  std::string_view name) {
  if (!record.model) refuse_without_model(std::string(name), record.method);
  complete_fit(input.network, *record.model);
  return *record.model;
}

std::vector<PredictedEdge> top_edges(const NamedNetwork& input, const FittedModel& model, int count) {
  std::vector<PredictedEdge> edges = likeliest_missing_edges(input.network, model, count);
  if (input.end_types.empty() || input.network.directed) return edges;
  for (PredictedEdge& edge : edges) {
    if (input.network.types[edge.source] != input.end_types[0]) std::swap(edge.source, edge.target);
  }
  return edges;
}

Placement place(ExtendedNetwork extended, const FittedModel& model, const Observer& observer) {
  tell_notes(extended.notes, observer);
  Placement placement{std::move(extended.ids),
                      std::move(extended.id_positions),
                      {},
                      {},
                      place_new_nodes(extended.network, model)};
  placement.types.assign_range(std::span(extended.network.types).last(placement.ids.size()));
  for (int node = 0; node < placement.membership.rows(); ++node) {
    const double* const row = &placement.membership(node, 0);
    placement.labels.push_back(
        static_cast<int>(std::max_element(row, row + model.communities[placement.types[node]]) - row));
  }
  return placement;
}

std::vector<std::vector<std::string>> model_cluster_names(const NamedNetwork& input, const FittedModel& model,
                                                          int first) {
  if (!input.known.empty()) return cluster_names(input, model.clustering.labels, model.communities);
  return each(model.communities, [&](int count) {
    return each(first_numbers(count), [&](int cluster) { return std::to_string(cluster + first); });
  });
}

void put_placement(RowSink& rows, const NamedNetwork& input, const FittedModel& model,
                   const Placement& placement, int first) {
  const auto names = cluster_names(input, model.clustering.labels, model.communities);
  rows.text("id").text("type").text("cluster").text("confidence").end_row();
  for (int node = 0; node < std::ssize(placement.ids); ++node) {
    const int type = placement.types[node], cluster = placement.labels[node];
    put_name(put_name(rows, placement.ids[node]), input.type_names[type]);
    names.empty() ? rows.integer(cluster + first) : rows.text(names[type][cluster]);
    rows.probability(placement.membership(node, cluster)).end_row();
  }
}

std::vector<int> doubtful_nodes(const FittedModel& model) {
  std::vector<int> nodes;
  for (int node = 0; node < std::ssize(model.plausibility); ++node) {
    if (model.known[node] >= 0 && model.plausibility[node] < 0.5) nodes.push_back(node);
  }
  std::ranges::stable_sort(nodes, {}, [&](int node) { return model.plausibility[node]; });
  return nodes;
}

void put_doubtful_nodes(RowSink& rows, const NamedNetwork& input, const FittedModel& model) {
  const std::vector<int>& times = input.network.times;
  rows.text("id").text("type");
  if (!times.empty()) rows.text("time");
  rows.text("known").text("plausibility").end_row();
  for (const int node : doubtful_nodes(model)) {
    put_name(put_name(rows, input.ids[node]), input.type_names[input.network.types[node]]);
    if (!times.empty()) rows.text(input.time_names[times[node]]);
    put_name(rows, input.known_names[model.known[node]]).number(model.plausibility[node]).end_row();
  }
}

void put_check(RowSink& rows, const std::vector<CheckedStatistic>& check) {
  rows.text("statistic")
      .text("observed")
      .text("lowest")
      .text("highest")
      .text("description")
      .text("finding")
      .end_row();
  for (const CheckedStatistic& statistic : check) {
    const auto [lowest, highest] = std::ranges::minmax(statistic.samples);
    rows.text(statistic.name).number(statistic.observed).number(lowest).number(highest);
    rows.text(statistic.description).text(statistic.finding).end_row();
  }
}

}  // namespace hetcov
