#include "store/clustering_file.hpp"

#include <algorithm>
#include <hetcov/core/error.hpp>
#include <hetcov/metrics/agreement.hpp>
#include <limits>

#include "core/each.hpp"
#include "io/text.hpp"
#include "io/write_clusters.hpp"
#include "network/layers.hpp"
#include "network/snapshots.hpp"
#include "store/clustering_parts.hpp"
#include "summaries/block_summary.hpp"
#include "summaries/covariate_markers.hpp"
#include "summaries/covariate_profile.hpp"

namespace hetcov {
namespace {

/// As many as a person reads to tell what a cluster is.
constexpr int most_stored_markers = 8;
constexpr double no_number = std::numeric_limits<double>::quiet_NaN();

void add_spectral_results(Hdf5Writer& file, const Clustering& clustering) {
  const Matrix& embedding = clustering.embedding;
  if (embedding.cols() > 0) {
    file.counting_dimension("dimension", embedding.cols(), 1);
    const double* end = embedding.data() + static_cast<std::size_t>(embedding.rows()) * embedding.cols();
    file.dataset("embedding", {"node", "dimension"}, std::vector<double>(embedding.data(), end));
  }
  if (!clustering.phi.empty()) {
    file.dimension("alpha_grid", clustering.alpha_grid);
    file.dataset("phi", {"alpha_grid"}, clustering.phi, "within-cluster sum of squares");
  }
}

void add_candidates(Hdf5Writer& file, const std::vector<KCandidate>& candidates) {
  file.counting_dimension("candidate", candidates.size());
  file.dataset("candidate_K", {"candidate", "node_type"}, joined(candidates, &KCandidate::communities));
  file.dataset("log_evidence", {"candidate"}, each(candidates, &KCandidate::log_evidence),
               "in nats, less that of the first candidate");
}

void add_levels(Hdf5Writer& file, const std::vector<Labels>& levels) {
  file.counting_dimension("level", levels.size(), 1);
  file.dataset("level_cluster", {"level", "node"}, counted_from_one(joined(levels)),
               "cluster within the type, from 1; each level is nested in the one before");
}

void add_blocks(Hdf5Writer& file, const NamedNetwork& input, const std::vector<NodeBlock>& blocks) {
  const auto names = each(blocks, [&](const NodeBlock& block) {
    return input.type_names[block.type] + ":" + std::to_string(block.cluster + 1);
  });
  const auto sizes = each<int>(blocks, [](const NodeBlock& block) { return block.nodes.size(); });
  file.dimension("block", names);
  file.dimension("other_block", names);
  file.dataset("block_type", {"block"}, counted_from_one(each(blocks, &NodeBlock::type)),
               "position in node_type, from 1");
  file.dataset("block_cluster", {"block"}, counted_from_one(each(blocks, &NodeBlock::cluster)),
               "cluster within the type, from 1");
  file.dataset("block_size", {"block"}, sizes, input.network.times.empty() ? "nodes" : "node-times");
}

template <class Top, class Bottom>
std::vector<double> quotients(const std::vector<Top>& top, const std::vector<Bottom>& bottom) {
  std::vector<double> result(top.size(), no_number);
  for (std::size_t i = 0; i < top.size(); ++i) {
    if (bottom[i] > 0) result[i] = static_cast<double>(top[i]) / static_cast<double>(bottom[i]);
  }
  return result;
}

void add_block_edges(Hdf5Writer& file, const Network& network, const std::vector<NodeBlock>& blocks) {
  const BlockEdges between = block_edges(network, blocks);
  const std::vector<std::string> axes = {"block", "other_block"};
  file.dataset("block_edges", axes, between.edges, "edges between the blocks");
  file.dataset("block_pairs", axes, between.pairs, "pairs of distinct nodes");
  file.dataset("edge_rate", axes, edge_rates(network, blocks),
               "edges from block to other_block, per pair of nodes");
  file.dataset("expected_edges", axes, between.expected, "from the degrees towards each type alone");
  file.dataset("edge_ratio", axes, quotients(between.edges, between.expected), "edges over expected_edges");
  if (network.adjacency.values.empty() || !has_weights(network)) return;
  file.dataset("mean_weight", axes, quotients(between.weight, between.edges), "weight per edge");
}

void add_scores(Hdf5Writer& file, const NamedNetwork& input, const Labels& labels) {
  const std::vector<Agreement> scores = agreement_by_type(input.network, input.truth, labels);
  file.dataset("accuracy", {"node_type"},
               each(scores, [](const Agreement& score) { return 1 - score.misclustering; }),
               "under the best matching of clusters to classes");
  file.dataset("ari", {"node_type"}, each(scores, &Agreement::ari), "adjusted Rand index");
  file.dataset("nmi", {"node_type"}, each(scores, &Agreement::nmi), "normalised mutual information");
}

/// Over time each individual counts once, at the middle of its trajectory, since its rows are not
/// independent.
std::vector<std::vector<CovariateMarker>> markers_of(const Network& network, std::vector<NodeBlock> blocks) {
  const Trajectories trajectories(network);
  std::vector<bool> counts(network.node_count(), network.times.empty());
  for (int individual = 0; individual < trajectories.count(); ++individual)
    counts[trajectories.of(individual)[trajectories.of(individual).size() / 2]] = true;
  for (NodeBlock& block : blocks) std::erase_if(block.nodes, [&](int node) { return !counts[node]; });
  return covariate_markers(network, blocks, most_profile_covariates);
}

const std::string& covariate_name(const NamedNetwork& input, int covariate) {
  const int dense = input.network.covariates.values.cols();
  return covariate < dense ? input.covariate_names[covariate] : input.feature_names[covariate - dense];
}

void add_markers(Hdf5Writer& file, const NamedNetwork& input,
                 const std::vector<std::vector<CovariateMarker>>& markers) {
  std::vector<std::string> names;
  std::vector<double> means, means_elsewhere, evidence;
  for (const std::vector<CovariateMarker>& ranked : markers) {
    for (int rank = 0; rank < most_stored_markers; ++rank) {
      const bool marks = rank < std::ssize(ranked) && ranked[rank].beyond_chance;
      names.push_back(marks ? covariate_name(input, ranked[rank].covariate) : "");
      means.push_back(marks ? ranked[rank].mean : no_number);
      means_elsewhere.push_back(marks ? ranked[rank].mean_elsewhere : no_number);
      evidence.push_back(marks ? ranked[rank].evidence : no_number);
    }
  }
  file.counting_dimension("marker_rank", most_stored_markers, 1);
  const std::vector<std::string> axes = {"block", "marker_rank"};
  file.dataset("marker", axes, names, "a covariate that sets the block apart within its type");
  file.dataset("marker_mean", axes, means, "in the block");
  file.dataset("marker_mean_elsewhere", axes, means_elsewhere, "in the rest of the type");
  file.dataset("marker_evidence", axes, evidence, "in nats, against a random set of nodes");
}

void add_covariates(Hdf5Writer& file, const NamedNetwork& input, const std::vector<NodeBlock>& blocks) {
  if (input.covariate_names.empty() && input.feature_names.empty()) return;
  const auto markers = markers_of(input.network, blocks);
  add_markers(file, input, markers);

  const CovariateProfile profile = covariate_profile(input.network, blocks, markers);
  if (profile.covariates.empty()) return;
  file.counting_dimension("community", profile.communities, 1);
  file.dimension("covariate", each(profile.covariates, [&](int one) { return covariate_name(input, one); }));
  file.dataset("covariate_mean", {"node_type", "community", "covariate"}, profile.means,
               "in the original units");
}

std::vector<KCandidate> read_candidates(const ClusteringReader& file) {
  const std::vector<int> counts = file.array<int>("candidate_K", {"candidate", "node_type"});
  std::vector<KCandidate> candidates;
  for (const double evidence : file.array<double>("log_evidence", {"candidate"}))
    candidates.push_back({stored_row(counts, candidates.size(), file.size("node_type")), evidence});
  return candidates;
}

Clustering read_clusters(const ClusteringReader& file) {
  const std::size_t nodes = file.size("node");
  Clustering clustering;
  clustering.labels = file.positions("cluster", {"node"}, 1, nodes);
  clustering.confidence = file.any_array<double>("confidence", {"node"});
  clustering.change_probability = file.any_array<double>("change_probability", {"node"});
  clustering.alpha = file.attribute<double>("alpha");
  clustering.alpha_grid = file.any_array<double>("alpha_grid", {"alpha_grid"});
  clustering.phi = file.any_array<double>("phi", {"alpha_grid"});
  clustering.notes = file.names("model_note");
  if (file.has("embedding")) {
    const std::vector<double> values = file.array<double>("embedding", {"node", "dimension"});
    clustering.embedding = Matrix(static_cast<int>(nodes), static_cast<int>(file.size("dimension")));
    std::ranges::copy(values, clustering.embedding.data());
  }
  if (!file.has("level")) return clustering;
  const Labels levels = file.positions("level_cluster", {"level", "node"}, 1, nodes);
  for (std::size_t level = 0; level < file.size("level"); ++level)
    clustering.levels.push_back(stored_row(levels, level, nodes));
  return clustering;
}

}  // namespace

void save_clustering(const std::filesystem::path& path, const NamedNetwork& input,
                     const ClusteringRecord& record, const Spelling& spelling) {
  if (record.is_partial)
    throw InputError(
        "this clustering is from a file of format version 1, which cannot be written again; copy that file");
  const Clustering& clustering = record.clustering;
  const Labels labels = numbered_by_appearance(input.network, clustering.labels);
  Hdf5Writer file(path, "hetcov-clustering", record.config_json);
  file.attribute("method", record.method);
  file.attribute("alpha", clustering.alpha);
  add_network(file, input);
  file.dataset("K", {"node_type"}, record.communities, "communities asked for or chosen");
  file.dataset("cluster", {"node"}, counted_from_one(labels), "cluster within the type, from 1");
  if (!clustering.confidence.empty()) {
    file.dataset("confidence", {"node"}, clustering.confidence, "probability of the node's cluster");
  }
  if (!input.network.times.empty() && !clustering.change_probability.empty()) {
    file.dataset("change_probability", {"node"}, clustering.change_probability,
                 "that it was in another cluster when last present");
  }
  if (!input.class_names.empty()) add_scores(file, input, labels);
  add_spectral_results(file, clustering);
  if (!record.candidates.empty()) add_candidates(file, record.candidates);
  if (!clustering.levels.empty()) add_levels(file, numbered_levels(input.network, clustering));

  const std::vector<NodeBlock> blocks = blocks_of(input.network, labels);
  add_blocks(file, input, blocks);
  if (const auto names = cluster_names(input, labels); !names.empty()) {
    file.dataset("block_name", {"block"},
                 each(blocks, [&](const NodeBlock& block) { return names[block.type][block.cluster]; }),
                 "the known class that it holds, if any");
  }
  if (blocks.size() <= most_tabulated_blocks) {
    add_block_edges(file, input.network, blocks);
    if (!input.network.layers.empty()) {
      file.dataset("layer_rate", {"layer", "block", "other_block"}, layer_rates(input.network, blocks),
                   "edges from block to other_block, per pair of nodes");
    }
  }
  add_covariates(file, input, blocks);
  if (record.model) add_model(file, input, *record.model);
  if (!record.check.empty()) add_check(file, record.check);
  if (!clustering.notes.empty()) file.dimension("model_note", clustering.notes);
  std::vector<std::string> messages = joined(std::vector{input.notes, clustering.warnings});
  for (std::string& message : messages) message = spelled(message, spelling);
  file.dimension("message", messages);
  file.attribute("method_warnings", static_cast<int>(clustering.warnings.size()));
  file.commit();
}

SavedClustering load_clustering(const std::filesystem::path& path) {
  const ClusteringReader file(path);
  SavedClustering saved{read_stored_network(file), {}};
  auto& [input, record] = saved;
  const bool is_first_version = file.attribute<int>("format_version") == 1;
  record.is_partial = is_first_version && (file.has("marker") || file.has("covariate") || file.has("layer"));
  record.method = file.attribute<std::string>("method");
  record.config_json = file.attribute<std::string>("config");
  record.communities = counted_from_one(file.positions("K", {"node_type"}, 1, input.ids.size()));
  if (file.has("candidate")) record.candidates = read_candidates(file);
  record.clustering = read_clusters(file);

  input.notes = file.names("message");
  const std::size_t warnings = is_first_version ? 0 : file.attribute<int>("method_warnings");
  file.require(warnings <= input.notes.size(), "message");
  record.clustering.warnings.assign_range(std::span(input.notes).last(warnings));
  input.notes.resize(input.notes.size() - warnings);
  for (const std::string& note : input.notes) {
    if (note.starts_with(warning_mark)) input.warnings.push_back(note.substr(warning_mark.size()));
  }
  if (file.has("membership")) record.model = read_stored_model(file, input, record);
  if (file.has("statistic")) record.check = read_stored_check(file);
  return saved;
}

Blockmodel read_fitted_blockmodel(const std::filesystem::path& path) {
  const ClusteringReader file(path);
  if (!file.has("membership")) refuse_without_model(file.path(), file.attribute<std::string>("method"));
  return read_stored_parameters(file);
}

void refuse_without_model(const std::string& name, const std::string& method) {
  refuse_file(name, method == "refined"
                        ? "it holds no model, as it is of an older version or was fitted one time at a time; "
                          "cluster the network again, with time=joint if it has times"
                        : "it holds no model, as " + in_quotes(method) +
                              " fits none; cluster the network again with the method refined");
}

}  // namespace hetcov
