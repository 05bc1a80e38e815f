// The steps of `hetcov cluster` around the reading of its network. They print nothing, so Python and R take
// them too.
#pragma once

#include <functional>

#include "cli/command.hpp"
#include "cli/communities_argument.hpp"
#include "store/clustering_file.hpp"

namespace hetcov {

/// Everything that the arguments say, checked before any file is read.
struct ClusterJob {
  explicit ClusterJob(const Arguments& arguments);

  NetworkFiles files;
  std::string k;  ///< As typed.
  CommunitiesArgument communities;
  bool wants_levels;
  Method method;
  ClusteringOptions options;
  Parameters settings;  ///< In place of the options, for a method that has its own.
  std::uint64_t seed = 1;
  std::vector<std::string> outputs;
  CellText cell_text = CellText::spreadsheet_safe;
};

/// A record without clusters, whose K is 0 where it is to be chosen. Throws InputError if a K does not fit.
ClusteringRecord plan_clusters(const ClusterJob& job, const NamedNetwork& input);

/// Fills in the record's K and clustering. `on_choice` hears of a choice of K before the method runs.
void fit_clusters(const ClusterJob& job, const NamedNetwork& input, ClusteringRecord& record,
                  const std::function<void(const Hierarchy&)>& on_choice);

/// Writes each output in the format of its ending. Returns warnings.
std::vector<std::string> save_outputs(const ClusterJob& job, const NamedNetwork& input,
                                      const ClusteringRecord& record);

/// "3", or "paper=3,author=5" where there are several types.
std::string per_type(const NamedNetwork& input, const std::vector<int>& counts);

/// "96 nodes (author=36,paper=60), 243 edges".
std::string describe_network(const NamedNetwork& input);

}  // namespace hetcov
