#include "api/cluster.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <hetcov/core/error.hpp>
#include <nlohmann/json.hpp>
#include <set>

#include "api/fit.hpp"
#include "api/outputs.hpp"
#include "api/reading_choices.hpp"
#include "api/threads.hpp"
#include "core/each.hpp"
#include "io/atomic_file.hpp"
#include "io/text.hpp"
#include "methods/fitted/steps.hpp"
#include "methods/over_time.hpp"
#include "methods/refined/refined.hpp"
#include "metrics/partition.hpp"
#include "network/layers.hpp"
#include "network/snapshots.hpp"
#include "study/config/clustering_settings.hpp"

namespace hetcov {
namespace {

void check_cluster_output(const std::string& output, const NetworkFiles& files) {
  check_spares_inputs(output, {files.edges, files.nodes, files.features});
  for (const std::string_view other :
       {".gz", ".tsv", ".xlsx", ".json", ".parquet", ".gexf", ".gml", ".net"}) {
    if (output_extension(output) == other)
      throw InputError(
          fmt::format("{}: the output is plain CSV, HDF5 if it ends in .h5, or GraphML if in .graphml",
                      mention_option("output", output)));
  }
  check_writable(output);
}

/// Not a user's own method of that name.
bool is_builtin_refined(const Method& method) {
  const auto* const function = method.cluster.target<decltype(&cluster_refined)>();
  return function != nullptr && *function == cluster_refined;
}

void check_room_for_classes(const NamedNetwork& input, const std::vector<int>& communities, int largest) {
  std::vector<std::set<int>> classes(communities.size());
  for (std::size_t node = 0; node < input.known.size(); ++node) {
    if (input.known[node] >= 0) classes[input.network.types[node]].insert(input.known[node]);
  }
  for (std::size_t type = 0; type < classes.size(); ++type) {
    const int room = communities[type] > 0 ? communities[type] : largest;
    if (std::ssize(classes[type]) <= room) continue;
    throw InputError(fmt::format(
        "⟦known⟧ has {} classes{}, each of which is a cluster, but ⟦k⟧ allows {}", classes[type].size(),
        classes.size() > 1 ? " in the type " + in_quotes(input.type_names[type]) : "", room));
  }
}

}  // namespace

ClusterJob::ClusterJob(ClusterRequest request, const std::vector<Method>& methods, Observer observer)
    : request_(std::move(request)),
      k_(request_.k.value_or(Communities())),
      observer_(std::move(observer)),
      method_(find_method(request_.method, methods)) {
  if (request_.levels && !k_.chooses())
    throw InputError("⟦levels⟧ needs a choice of K: give ⟦k⟧ as auto, or as a range such as 2..12");
  if (request_.levels && (method_.estimate_k || method_.ignores_k))
    throw InputError(
        fmt::format("⟦method {}⟧ finds its own number of clusters, and has no ⟦levels⟧", method_.name));
  if (method_.yardstick)
    throw InputError(
        fmt::format("⟦method {}⟧ needs the true model, so it runs in simulations only", method_.name));
  const Setting changes = Setting::parse("{}", "⟦set⟧", request_.settings);
  if (method_.cluster) {
    // Keys may be spelled as in a study's config, or without their "clustering.".
    if (const auto nested = changes.find("clustering")) options_ = read_clustering_options(*nested);
    options_ = read_clustering_options(changes, options_, {"clustering"});
  } else {
    settings_ = Parameters(changes.json().dump());
  }
  for (const std::string& output : request_.outputs) check_cluster_output(output, request_.files);
  use_threads(request_.threads);
}

bool ClusterJob::fits_model(bool has_times) const {
  return is_builtin_refined(method_) && (!has_times || options_.time == TimeUse::joint);
}

void ClusterJob::check_classes(bool are_known, bool has_times) const {
  if (!are_known && !request_.k)
    throw InputError("⟦k⟧ is required, unless ⟦known⟧ gives classes: say how many clusters, or ⟦k auto⟧");
  if (are_known && !fits_model(has_times))
    throw InputError("⟦known⟧ needs ⟦method refined⟧, and over time its setting time=joint");
  if (are_known && request_.levels) throw InputError("⟦levels⟧ and ⟦known⟧ do not go together");
}

std::string ClusterJob::config_json(const NamedNetwork& input) const {
  const NetworkFiles& files = request_.files;
  const nlohmann::ordered_json config = {
      {"edges", files.edges.string()},
      {"nodes", files.nodes.string()},
      {"features", files.features.string()},
      {"bipartite", files.bipartite},
      {"directed", files.directed},
      {"layer", files.layer_column},
      {"time", files.time_column},
      {"period", files.period},
      {"truth", files.truth},
      {"known", files.known},
      {"ignore", files.ignore},
      {"categorical", files.categorical},
      {"reading", reading_json(files, input)},
      {"k", k_.text()},
      {"method", method_.name},
      {"seed", request_.seed},
      {"clustering",
       Setting::parse(method_.cluster ? clustering_options_json(options_) : settings_.json(), "the options")
           .json()}};
  return config.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
}

ClusteringRecord ClusterJob::plan(const NamedNetwork& input) const {
  tell_notes(input.notes, observer_);
  check_classes(!input.known.empty(), !input.network.times.empty());
  const NetworkFiles& files = request_.files;
  ClusteringRecord record;
  record.method = method_.name;
  record.config_json = config_json(input);
  record.communities = k_.for_types(input, (files.nodes.empty() ? files.edges : files.nodes).string());
  check_room_for_classes(input, record.communities, k_.range().largest);
  return record;
}

Clustering ClusterJob::run_method(const Problem& problem) const {
  if (method_.cluster) return method_.cluster(problem, options_);
  return cluster_snapshots(problem, TimeUse::separate,
                           [&](const Problem& own) { return method_.cluster_with(own, settings_); });
}

void ClusterJob::fit(const NamedNetwork& input, ClusteringRecord& record,
                     const std::function<void(const Hierarchy&)>& on_choice) const {
  if (!input.negative_layers.empty() && method_.name != "refined") {
    throw InputError(fmt::format(
        "⟦method {}⟧ cannot tell negative weights from positive ones; use refined, or remove those edges",
        method_.name));
  }
  ClusteringOptions model_options = options_;
  model_options.time = TimeUse::joint;  // Another use of time comes this far only without times.
  Hierarchy hierarchy;
  if (method_.ignores_k) {
    std::ranges::fill(record.communities, 1);
  } else if (k_.chooses()) {
    KRange range = k_.range();
    range.fixed = record.communities;
    if (!input.known.empty()) {
      hierarchy.choice =
          choose_k_given_classes(input.network, input.known, range, model_options, request_.seed);
    } else if (method_.estimate_k) {
      hierarchy.choice = method_.estimate_k(input.network, range, options_);
    } else {
      hierarchy = find_hierarchy(input.network, range, options_, request_.seed);
    }
    if (on_choice) on_choice(hierarchy);
    std::ranges::for_each(hierarchy.choice.warnings, observer_.warner());
    record.communities = hierarchy.choice.communities;
    record.candidates = hierarchy.choice.candidates;
  }
  Clustering& clustering = record.clustering;
  const Problem problem(input.network, record.communities, request_.seed);
  if (fits_model(!input.network.times.empty())) {
    record.model = fit_clusters(problem, model_options, input.known, hierarchy.levels);
    if (std::ranges::any_of(request_.outputs, is_hdf5_output)) complete_fit(input.network, *record.model);
    clustering = record.model->clustering;
  } else {
    clustering = run_method(problem);
  }
  if (method_.ignores_k) record.communities = groups_by_type(input.network, clustering.labels);
  if (request_.levels) clustering.levels = nested_levels(input.network, hierarchy, clustering.labels);
  if (!input.network.layers.empty() && method_.name != "refined") {
    clustering.warnings.push_back(fmt::format(
        "{} sees only the summed, symmetric graph; refined uses directions and layers", method_.name));
  }
  if (!clustering.unused_covariates.empty())
    clustering.warnings.push_back(fmt::format(
        "{} left out {}", method_.name, counted(std::ssize(clustering.unused_covariates), "covariate")));
  for (const std::string& note : clustering.notes) observer_.note("model: " + note);
  std::ranges::for_each(clustering.warnings, observer_.warner());
}

void ClusterJob::save(const NamedNetwork& input, const ClusteringRecord& record,
                      const Spelling& spelling) const {
  for (const std::string& output : request_.outputs) {
    save_fit(output, input, record, request_.exact_ids ? CellText::exact : CellText::spreadsheet_safe,
             spelling, observer_);
  }
}

std::string per_type(const NamedNetwork& input, const std::vector<int>& counts) {
  if (counts.size() == 1) return std::to_string(counts[0]);
  const auto named = [&](int type) {
    return fmt::format("{}={}", printable(input.type_names[type]), counts[type]);
  };
  return fmt::format("{}", fmt::join(each(first_numbers(counts.size()), named), ","));
}

std::string describe_network(const NamedNetwork& input) {
  const Network& network = input.network;
  const Trajectories trajectories(network);
  const int nodes = network.times.empty() ? network.node_count() : trajectories.count();
  std::vector<int> sizes(input.type_names.size());
  for (int node = 0; node < nodes; ++node)
    ++sizes[network.types[network.times.empty() ? node : trajectories.of(node).front()]];
  std::string text = counted(nodes, "node");
  if (sizes.size() > 1) text += fmt::format(" ({})", per_type(input, sizes));
  text += ", " + counted(edge_count(network), fmt::format("{}{}edge", has_weights(network) ? "weighted " : "",
                                                          network.directed ? "directed " : ""));
  if (network.layers.size() > 1) text += fmt::format(" in {} layers", network.layers.size());
  if (!network.times.empty()) text += ", " + counted(network.snapshot_count(), "snapshot");
  return text;
}

}  // namespace hetcov
