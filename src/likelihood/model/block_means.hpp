// The prior on the table of means between the blocks of two types, such as their edge rates.
//
// A table has many entries, and a small network says little about each, so they are pooled. They form one
// group, or two: the pairs of matched blocks, and the rest. Within a type a block is matched with itself.
// Each group scatters about its own centre, by an amount that is learned: not at all in a planted partition,
// and widely in a table without a pattern.
#pragma once

#include <array>
#include <vector>

#include "likelihood/model/conjugate.hpp"
#include "likelihood/model/model.hpp"

namespace hetcov {

class BlockMeans {
 public:
  struct Shape {
    int rows = 1, cols = 1;
    bool within_type = false;        ///< Then only the upper triangle has entries.
    bool same_labels = within_type;  ///< Row r and column r are one community.
  };

  /// Entries are numbered row by row. The law is Poisson or normal. Until the first `draw_prior`, they
  /// are hardly pooled, so that a faint pattern can grow.
  BlockMeans(Law law, Shape shape, Pattern pattern);

  MeanTally& data(int entry) { return data_[entry]; }
  Natural mean(int entry) const { return means_[entry]; }

  void draw_means(RandomStream& random);
  /// Draws the groups and their scatter. Returns the log likelihood of the data, averaged over all of that.
  double draw_prior(RandomStream& random);

 private:
  struct Group {
    std::vector<int> entries;
    double strength =
        0;  ///< The inverse of the scatter's variance; for Poisson means, relative to the centre.
  };
  struct Centre {
    double value = 0;
    double information = 0;  ///< On the value; for Poisson means, on its logarithm.
  };

  void sum_overall();
  /// Whether row r is known to go with column r, so that no matching is sought or paid for.
  bool is_matched_already() const {
    return pattern_ == Pattern::assortative ? shape_.same_labels : shape_.within_type;
  }
  std::vector<Group> matched_groups(double sign) const;
  Centre centre_of(const Group& group) const;
  MeanTally prior_about(double centre, double strength) const;
  double log_evidence(const Group& group) const;
  double draw_strength(Group& group, RandomStream& random) const;

  Law law_;
  Shape shape_;
  Pattern pattern_;
  double overall_ = 0;
  std::vector<std::array<int, 2>> places_;  ///< Each entry's row and column.
  std::vector<MeanTally> data_;
  std::vector<Natural> means_;
  std::vector<Group> groups_;
};

}  // namespace hetcov
