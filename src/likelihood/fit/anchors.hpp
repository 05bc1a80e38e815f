// Known classes as a prior on the labels: a node of a known class can only be in a community of that class.
#pragma once

#include "likelihood/fit/marginals.hpp"
#include "likelihood/model/term.hpp"

namespace hetcov {

class Anchors {
 public:
  /// Gives each class the community that suits it best, and moves its nodes there if they must move. In a
  /// partition that is finer than the clusters asked for, any other community goes to its commonest class.
  /// A type with fewer communities than classes is left free. The observations must outlive this.
  Anchors(const Observations& observations, Partition& start);

  /// Takes the scores of the communities that the node cannot be in to −∞.
  void restrict(const Visit& visit, ScoreTable& scores) const {
    if (classes_.empty() || classes_[visit.node] < 0) return;
    const std::vector<int>& owners = owners_[visit.type];
    for (int community = 0; community < owners.size(); ++community) {
      if (owners[community] != classes_[visit.node]) scores.set(0, community, -HUGE_VAL);
    }
  }

 private:
  std::span<const int> classes_;
  std::vector<std::vector<int>> owners_;  ///< For each type that is not free: each community's class, or −1.
};

/// Classes × communities: how many known nodes of this type each pair has.
Matrix known_counts(const Observations& observations, const Partition& partition, int type);

}  // namespace hetcov
