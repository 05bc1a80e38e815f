// What can be asked of a fit, for the program, Python and R alike.
//
//     SavedClustering fit = load_fit("fit.h5");               // or {input, record} after ClusterJob::fit
//     const FittedModel& model = complete_model(fit.input, fit.record, "fit.h5");
//     std::vector<PredictedEdge> pairs = find_pairs(fit.input, given);
//     predict_edges(fit.input.network, model, pairs);
//     put_edges(rows, fit.input, pairs);
#pragma once

#include "io/further/new_nodes.hpp"
#include "io/further/pairs.hpp"
#include "io/row_sink.hpp"
#include "runtime/events.hpp"
#include "store/clustering_file.hpp"

namespace hetcov {

/// As `load_clustering`, from any thread.
SavedClustering load_fit(const std::filesystem::path& path);

/// Writes CSV, or by the path's ending HDF5 or GraphML, from any thread. HDF5 needs any model complete, and
/// keeps the messages in this spelling.
void save_fit(const std::string& path, const NamedNetwork& input, const ClusteringRecord& record,
              CellText text, const Spelling& spelling, const Observer& observer);

/// The record's model, with its parameters, intervals and draws, which the first call works out. Throws
/// InputError if there is none, and says how to get one; `name` is what it calls the fit.
const FittedModel& complete_model(const NamedNetwork& input, ClusteringRecord& record, std::string_view name);

/// Those of the fit's choices of columns and rules that hold for new nodes too. Set the paths, and whatever
/// the user now chooses; then call `read_new_nodes`, or `match_input` and `join_new_nodes`.
NetworkFiles choices_for_new_nodes(const ClusteringRecord& record);

/// As `likeliest_missing_edges`, with the ends of a bipartite network in the order of its edges.
std::vector<PredictedEdge> top_edges(const NamedNetwork& input, const FittedModel& model, int count);

struct Placement {
  std::vector<std::string> ids;   ///< Of the new nodes.
  std::vector<int> id_positions;  ///< As in `ExtendedNetwork`.
  std::vector<int> types;
  Labels labels;
  Matrix membership;  ///< New nodes × the largest K.
};

/// Tells the observer how the new nodes were read, and places them.
Placement place(ExtendedNetwork extended, const FittedModel& model, const Observer& observer);

/// For each type, what its K clusters are called: as by `cluster_names`, or else their numbers from `first`.
std::vector<std::vector<std::string>> model_cluster_names(const NamedNetwork& input, const FittedModel& model,
                                                          int first);

/// id, type, cluster, confidence, with clusters named or numbered as by `put_clusters`.
void put_placement(RowSink& rows, const NamedNetwork& input, const FittedModel& model,
                   const Placement& placement, int first);

/// The nodes whose known class has a plausibility below one half, the least plausible first.
std::vector<int> doubtful_nodes(const FittedModel& model);

/// id, type, any time, known, plausibility.
void put_doubtful_nodes(RowSink& rows, const NamedNetwork& input, const FittedModel& model);

/// statistic, observed, lowest, highest (of the samples), description, finding (empty if there is none).
void put_check(RowSink& rows, const std::vector<CheckedStatistic>& check);

}  // namespace hetcov
