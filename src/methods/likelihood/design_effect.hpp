// How much less a node's words say than the model believes.
//
// The model takes the words for independent draws. In real text they come in runs, since a paper has a topic
// narrower than its community. The design effect is the variance of the nodes' scores within communities over
// the variance that the model predicts, and dividing the words' log likelihood by it makes them as sure as
// they should be. Without this a hundred words would overrule any number of edges.
#pragma once

#include <vector>

#include "methods/likelihood/observations.hpp"

namespace hetcov {

/// The factor on the log likelihood of each bag of words.
class Tempering {
 public:
  /// Every factor is 1.
  Tempering() = default;
  /// One over the design effect under these labels, where that is clearly above 1.
  Tempering(const Observations& observations, std::span<const int> communities, const Labels& labels);

  /// Whether some factor is below 1, which shows the model to be wrong for these data.
  bool applies() const { return applies_; }
  double factor(int type, int bag) const { return applies_ ? factors_[type][bag] : 1; }

 private:
  std::vector<std::vector<double>> factors_;
  bool applies_ = false;
};

}  // namespace hetcov
