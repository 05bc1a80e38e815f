// The table of clusters, for files and for data frames.
#pragma once

#include <hetcov/io/network_files.hpp>

#include "io/row_sink.hpp"

namespace hetcov {

/// Users' text, as valid UTF-8.
RowSink& put_name(RowSink& rows, const std::string& name);

/// For each type, the names of its clusters in order of appearance: the known class that a cluster holds, or
/// else other_1, other_2 and so on, in a spelling that no class has. Empty without known classes.
/// `communities` may give each type's K, so that empty clusters get names too.
std::vector<std::vector<std::string>> cluster_names(const NamedNetwork& input, const Labels& labels,
                                                    const std::vector<int>& communities = {});

/// id, type, any time, cluster, and any confidence and levels. Clusters count from `first`, by appearance;
/// with known classes, `cluster` is text and holds their names.
void put_clusters(RowSink& rows, const NamedNetwork& input, const Clustering& clustering, int first);

}  // namespace hetcov
