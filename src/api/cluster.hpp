// Clustering a user's network, for the program, Python and R alike.
//
//     const ClusterJob job(request, builtin_methods(), observer);
//     const NamedNetwork input = read_network(request.files);
//     ClusteringRecord record = job.plan(input);
//     job.fit(input, record);
//     job.save(input, record, spelling);
#pragma once

#include <functional>

#include "api/communities.hpp"
#include "api/option.hpp"
#include "runtime/events.hpp"
#include "store/clustering_file.hpp"

namespace hetcov {

struct ClusterRequest {
  NetworkFiles files;            ///< For a network in memory, the choices alone.
  std::optional<Communities> k;  ///< May be left out where classes are known.
  bool levels = false;
  std::string method = "refined";
  std::vector<std::string> settings;  ///< KEY=VALUE.
  std::uint64_t seed = 1;
  std::vector<std::string> outputs;
  bool exact_ids = false;
  std::optional<int> threads;
};

Options cluster_options(ClusterRequest& request, const std::vector<Method>& methods);

/// Those of its rows that say how to read a table, and that have these names.
Options reading_options(NetworkFiles& files, const std::vector<std::string>& names);

Target into_seed(std::uint64_t& seed);

class ClusterJob {
 public:
  /// Checks all that it can before any file is read, and sets the calling thread's number of threads.
  ClusterJob(ClusterRequest request, const std::vector<Method>& methods, Observer observer);

  /// Throws InputError unless the request suits a network with or without known classes. `plan` calls it, and
  /// so may whoever can tell before the network is read.
  void check_classes(bool are_known, bool has_times) const;

  /// Says how the network was read. The record has no clusters yet, and K is 0 where it is to be chosen.
  /// Throws InputError if a K does not fit.
  ClusteringRecord plan(const NamedNetwork& input) const;

  /// Fills in the record's K and clustering. `on_choice` hears of a choice of K before the method runs.
  /// The record's model is complete only if an output needs it; `complete_model` in api/fit.hpp sees to that.
  void fit(const NamedNetwork& input, ClusteringRecord& record,
           const std::function<void(const Hierarchy&)>& on_choice = nullptr) const;

  /// Writes each output in the format of its ending. HDF5 files keep the messages, in this spelling.
  void save(const NamedNetwork& input, const ClusteringRecord& record, const Spelling& spelling) const;

 private:
  bool fits_model(bool has_times) const;
  std::string config_json(const NamedNetwork& input) const;
  Clustering run_method(const Problem& problem) const;

  ClusterRequest request_;
  Communities k_;
  Observer observer_;
  Method method_;
  ClusteringOptions options_;
  Parameters settings_;  ///< In place of the options, for a method that has its own.
};

/// "3", or "paper=3,author=5" where there are several types.
std::string per_type(const NamedNetwork& input, const std::vector<int>& counts);

/// "96 nodes (author=36,paper=60), 243 edges".
std::string describe_network(const NamedNetwork& input);

}  // namespace hetcov
