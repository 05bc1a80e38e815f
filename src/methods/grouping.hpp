// The last stage of every spectral method: k-means within each group of nodes.
#pragma once

#include <hetcov/methods/method.hpp>

#include "spectral/kmeans.hpp"
#include "spectral/path_solver.hpp"

namespace hetcov {

/// Throws InputError if they are out of range.
void check_options(const ClusteringOptions& options);

class Grouping {
 public:
  /// One group for each type; or, with types ignored, one group with the largest K.
  /// Throws InputError if the options are out of range.
  Grouping(const Problem& problem, const ClusteringOptions& options, bool by_type);

  const NodeGroups& nodes() const { return nodes_; }
  int total_clusters() const;

  struct Result {
    std::vector<Points> points;
    Labels labels;
    double phi = 0;
    std::vector<int> empty_clusters;  ///< For each group.
  };

  /// Every call starts k-means from the same random numbers, so a fixed α repeats what a search found there.
  Result cluster(std::vector<Points> points) const;

  /// The labels and embedding, with a warning for each group that has fewer clusters than were asked for.
  Clustering describe(const Result& result) const;

 private:
  NodeGroups nodes_;
  std::vector<KMeansDraws> draws_;
  const Network& network_;
  bool plain_;
};

/// Scales to length 1 the rows of orthonormal columns. A row shorter than 1e-4 of a typical one is zero as
/// far as an eigensolver can tell, and stays zero.
void normalise_rows(const std::vector<Points>& groups);

}  // namespace hetcov
