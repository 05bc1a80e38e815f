// Wide, sparse covariates such as word counts: rows of id, feature and value, or a sparse matrix.
#pragma once

#include <functional>
#include <hetcov/io/network_files.hpp>
#include <string>
#include <vector>

#include "io/formats/edge_list.hpp"
#include "io/tables/table_reader.hpp"

namespace hetcov {

struct SparseFeatures {
  Entries entries;  ///< Rows are nodes. Always with values, so that repeats add up.
  std::vector<std::string> names;
};

/// The node that each row of features describes.
struct FeatureRows {
  /// In a table, by its id and its type, which may be empty.
  std::function<int(const TableReader& row, std::string_view id, std::string_view type)> node_in_row;
  std::vector<int> matrix_order;  ///< Empty if the nodes have no given order.
};

SparseFeatures read_sparse_features(const NetworkFiles& files, const EdgeList& edges,
                                    const FeatureRows& nodes, Notes& notes);

}  // namespace hetcov
