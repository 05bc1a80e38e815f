// The last step for a network from files or from memory, once each id has its number and type.
#pragma once

#include <hetcov/io/network_files.hpp>

#include "io/assembly/node_table.hpp"
#include "io/assembly/sparse_features.hpp"

namespace hetcov {

/// Throws InputError if a choice about times has no column of times to go with.
void check_time_choices(const NetworkFiles& files);

/// The one type of all sources, and the other of all targets; or nothing.
std::vector<int> types_of_ends(const Entries& edges, const std::vector<int>& types);

/// Adds the times, the classes, the covariates and the edges to `result`, whose ids and types are set, and
/// gathers its warnings. `row_individuals` is for a table with times.
void finish_network(const NodeTable& table, const std::vector<int>& row_individuals, SparseFeatures features,
                    EdgeList edges, const NetworkFiles& files, NamedNetwork& result);

}  // namespace hetcov
