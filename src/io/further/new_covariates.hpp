// The covariates of new nodes, read as the network's own were.
#pragma once

#include "io/assembly/node_table.hpp"
#include "io/assembly/sparse_features.hpp"

namespace hetcov {

/// What describes the new nodes, which are numbered after the old.
struct NewCovariates {
  NodeTable table;             ///< Its columns all have cells.
  std::vector<int> row_nodes;  ///< The node of each row. Those of old nodes are not read.
  std::string feature_file;    ///< Empty if there are no features.
  SparseFeatures features;
};

/// Those of all nodes, whose types are `types`. A fitted column that `ignore` names is taken as missing, and
/// so are the sparse ones for "features". Throws InputError where the columns differ from the network's.
Covariates extended_covariates(const NamedNetwork& input, const std::vector<int>& types,
                               const NewCovariates& given, const std::vector<std::string>& ignore,
                               Notes& notes);

}  // namespace hetcov
