// The HDF5 file of `hetcov cluster`: the network, its clusters, any fitted model, and all that the report
// needs to draw them.
#pragma once

#include <filesystem>
#include <hetcov/io/network_files.hpp>
#include <hetcov/methods/choose_k.hpp>
#include <hetcov/methods/fitted_model.hpp>
#include <optional>
#include <string>
#include <vector>

#include "core/message.hpp"

namespace hetcov {

struct ClusteringRecord {
  std::string method;
  std::string config_json;
  std::vector<int> communities;        ///< K for each type.
  std::vector<KCandidate> candidates;  ///< Empty unless K was chosen from the data.
  Clustering clustering;
  std::optional<FittedModel> model = {};     ///< Of `refined`, unless it fits each time by itself.
  std::vector<CheckedStatistic> check = {};  ///< Empty unless the model was checked.
  bool is_partial = false;  ///< Loaded without the covariates or layers that its file sums up.
};

/// A model must be complete.
void save_clustering(const std::filesystem::path& path, const NamedNetwork& input,
                     const ClusteringRecord& record, const Spelling& spelling);

struct SavedClustering {
  NamedNetwork input;
  ClusteringRecord record;
};

/// All that was saved. A file of format version 1 has no model, and of the network only the summed edges.
/// Throws InputError if the file is damaged or its parts do not fit each other.
SavedClustering load_clustering(const std::filesystem::path& path);

/// The parameters alone. Throws InputError if the file holds no model.
Blockmodel read_fitted_blockmodel(const std::filesystem::path& path);

/// Says why a clustering has no model, and how to get one.
[[noreturn]] void refuse_without_model(const std::string& name, const std::string& method);

}  // namespace hetcov
