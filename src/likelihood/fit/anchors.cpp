#include "likelihood/fit/anchors.hpp"

#include "core/assignment.hpp"

namespace hetcov {

Matrix known_counts(const Observations& observations, const Partition& partition, int type) {
  const KnownClasses& known = observations.known;
  Matrix counts(static_cast<int>(known.given_numbers[type].size()), partition.communities[type]);
  for (const int node : observations.nodes[type]) {
    if (known.classes[node] >= 0) ++counts(known.classes[node], partition.labels[node]);
  }
  return counts;
}

Anchors::Anchors(const Observations& observations, Partition& start)
    : classes_(observations.known.classes), owners_(observations.type_count()) {
  for (int type = 0; !classes_.empty() && type < observations.type_count(); ++type) {
    const Matrix counts = known_counts(observations, start, type);
    if (counts.rows() == 0 || counts.rows() > counts.cols()) continue;
    std::vector<int>& owners = owners_[type];
    owners.assign(counts.cols(), -1);
    const bool is_finer = counts.cols() > observations.known.clusters[type];
    for (int community = 0; is_finer && community < counts.cols(); ++community) {
      double most = 0;
      for (int known = 0; known < counts.rows(); ++known) {
        if (counts(known, community) > most) most = counts(known, community), owners[community] = known;
      }
    }
    const std::vector<int> homes = best_assignment(counts);
    for (int known = 0; known < counts.rows(); ++known) owners[homes[known]] = known;
    for (const int node : observations.nodes[type]) {
      if (classes_[node] >= 0 && owners[start.labels[node]] != classes_[node])
        start.labels[node] = homes[classes_[node]];
    }
  }
}

}  // namespace hetcov
