// Pairs of a network's nodes, named by their ids. Over time, an id stands for its latest appearance.
#pragma once

#include <hetcov/io/network_files.hpp>
#include <hetcov/methods/fitted_model.hpp>

#include "io/row_sink.hpp"
#include "io/text.hpp"

namespace hetcov {

/// Pairs in memory. The ids are text as in `NamedNetwork::ids`.
struct GivenPairs {
  std::vector<std::string> sources, targets;
  /// Empty, or for each pair. Needed only for an id that several types have, unless the fit is bipartite: its
  /// sources and targets are then of the types that they were in its edges.
  std::vector<std::string> source_types = {}, target_types = {};
  int first_row = 0;  ///< Where the caller's language starts to count.
};

/// Throws InputError on an unknown id, with its row.
std::vector<PredictedEdge> find_pairs(const NamedNetwork& input, const GivenPairs& given);

/// From `files.edges`, which is read like a table of edges. Throws InputError with the file and line.
std::vector<PredictedEdge> read_pairs(const NamedNetwork& input, const NetworkFiles& files, Notes& notes);

/// source, target, probability; with source_type and target_type where an id would not tell its node.
void put_edges(RowSink& rows, const NamedNetwork& input, std::span<const PredictedEdge> pairs);

}  // namespace hetcov
