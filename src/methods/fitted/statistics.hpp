// Numbers that describe a network, or what is left of it once each node's block has had its say. Each is NaN
// if the network has nothing for it to measure.
#pragma once

#include <hetcov/network/network.hpp>

namespace hetcov {

struct BlockedNetwork {
  const Network& network;
  std::vector<int> block_of;  ///< Numbered from 0, and apart in each snapshot.
  int blocks;
};

double degree_spread(const BlockedNetwork& input);
/// Over those that the degrees and the blocks explain.
double excess_triangles(const BlockedNetwork& input);
double reciprocity(const BlockedNetwork& input);
double residual_eigenvalue(const BlockedNetwork& input);

// Of the rows of `values`, less the means of their blocks.

/// The variance along the leading principal axis, over the mean variance of a column.
double leading_variance(const BlockedNetwork& input, const SparseMatrix& values);
/// Likewise the covariance of the two ends of an edge, on the axis where it is largest.
double covariance_along_edges(const BlockedNetwork& input, const SparseMatrix& values);

/// The covariates, standardised within each type, with 0 for a missing value.
SparseMatrix standardised_columns(const Network& network);
/// 1 wherever a node has a feature.
SparseMatrix present_words(const Network& network);

}  // namespace hetcov
