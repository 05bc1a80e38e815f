// For each node, the probability of each community, as a sum over the sweeps of a sampler.
#pragma once

#include <hetcov/network/network.hpp>
#include <vector>

#include "core/random.hpp"
#include "methods/likelihood/scores.hpp"

namespace hetcov {

class Marginals {
 public:
  /// `nodes`, which lists those of each type, must outlive this.
  Marginals(const std::vector<std::vector<int>>& nodes, std::vector<int> communities);

  void clear();
  void add(int node, const Quad* probabilities, int quads, float weight = 1) {
    for (int quad = 0; quad < quads; ++quad) sums_.row(node)[quad] += weight * probabilities[quad];
  }
  /// Adds the sums of another run, whose communities are first renumbered to match these.
  void pool(const Marginals& other);
  /// Moves each sum by a little more than its rounding error, so that chance decides between equal ones.
  void break_ties(RandomStream& random);

  /// Each node's likeliest community.
  Labels labels() const;
  /// Another partition, with its communities renumbered to match these.
  Labels matched(Labels labels) const;
  /// The probability of each of these labels.
  std::vector<double> confidence(const Labels& labels) const;
  /// The share of these labels, or of the likeliest, that can be expected to be wrong.
  double doubt(const Labels& labels) const;
  double doubt() const { return doubt(labels()); }

 private:
  int likeliest(int node) const;

  const std::vector<std::vector<int>>* nodes_;
  std::vector<int> communities_;
  int node_count_ = 0;
  int most_communities_;
  ScoreTable sums_;
};

/// The share of nodes on which two partitions differ, once their communities are matched greedily.
double disagreement(const std::vector<std::vector<int>>& nodes, std::span<const int> communities,
                    const Labels& one, const Labels& other);

}  // namespace hetcov
