// For each node, the probability of each community, as a sum over the sweeps of a sampler.
#pragma once

#include <hetcov/network/network.hpp>
#include <span>
#include <vector>

#include "core/random.hpp"
#include "likelihood/model/scores.hpp"

namespace hetcov {

struct Partition {
  std::vector<int> communities;  ///< K for each type. Some may be empty.
  Labels labels;
};

class Marginals {
 public:
  /// `types`, which has each node's, must outlive this.
  Marginals(std::span<const int> types, std::vector<int> communities);

  void clear();
  void add(int node, const Quad* probabilities, int quads, float weight = 1) {
    for (int quad = 0; quad < quads; ++quad) sums_.row(node)[quad] += weight * probabilities[quad];
  }
  /// A sure label.
  void add(int node, int community) { sums_.set(node, community, sums_.get(node, community) + 1); }
  /// Adds the sums of another run, whose communities have the same numbers.
  void add(const Marginals& other) {
    for (int node = 0; node < node_count_; ++node) add(node, other.sums_.row(node), sums_.quads());
  }
  /// Adds the sums of another run, whose communities are first renumbered to match these.
  void pool(const Marginals& other, float weight = 1);
  /// Moves each sum by a little more than its rounding error, so that chance decides between equal ones.
  void break_ties(RandomStream& random);

  /// The node's probabilities, for the communities of its type.
  std::vector<double> of(int node) const;
  /// Each node's likeliest community.
  Labels labels() const;
  /// Another partition, with its communities renumbered to match these.
  Labels matched(Labels labels) const;
  /// The probability of each of these labels.
  std::vector<double> confidence(const Labels& labels) const;
  /// The share of these labels, or of the likeliest, that can be expected to be wrong.
  double doubt(const Labels& labels) const;
  double doubt() const { return doubt(labels()); }
  /// The same within each community of each type, as if it had one more node, which is wrong: a community of
  /// a few nodes is never beyond doubt, and an empty one has a doubt of 1.
  std::vector<std::vector<double>> doubt_by_community(const Labels& labels) const;
  /// Summed over the nodes.
  double entropy() const;

 private:
  int likeliest(int node) const;
  /// For each type, the community of ours that each of theirs is matched with.
  std::vector<std::vector<int>> matching(const Labels& theirs, std::span<const double> weights) const;

  std::span<const int> types_;
  std::vector<int> communities_;
  int node_count_;
  int most_communities_;
  ScoreTable sums_;
};

/// The share of nodes on which two partitions differ, once their communities are matched.
double disagreement(std::span<const int> types, std::span<const int> communities, const Labels& one,
                    const Labels& other);

}  // namespace hetcov
