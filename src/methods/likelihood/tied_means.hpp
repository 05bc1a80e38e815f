// The prior on a table of means, such as the edge probabilities between two types.
//
// A table has many entries, and a small network says little about each. Entries may therefore be tied: a
// Chinese restaurant process groups them into levels, and all entries of a level share one mean. A table
// without signal falls to one level, a planted partition to two, and a table whose entries differ keeps them
// apart. The ties are sampled with everything else (Neal 2000, algorithm 2).
#pragma once

#include <vector>

#include "core/random.hpp"

namespace hetcov {

enum class Law { bernoulli, poisson, normal };

/// The data on one mean: `sum` has expectation mean × `exposure`. Normal data are divided by their variance.
struct MeanTally {
  double sum = 0;
  double exposure = 0;
};

/// A mean in natural form: the log likelihood of a tally is slope × sum − cost × exposure.
struct Natural {
  double slope = 0;
  double cost = 0;
};

/// The log likelihood of a tally, averaged over the conjugate prior that is worth the tally `prior`.
double log_marginal(Law law, MeanTally prior, MeanTally data);

class TiedMeans {
 public:
  /// No entries are tied until the first `draw_ties`.
  TiedMeans(Law law, MeanTally prior, int entries);

  MeanTally& data(int entry) { return data_[entry]; }
  Natural mean(int entry) const { return levels_[level_of_[entry]].mean; }

  void draw_means(RandomStream& random);
  /// Returns an estimate of the log likelihood of the data, averaged over ties and means.
  double draw_ties(RandomStream& random);

 private:
  struct Level {
    int entries = 0;
    Natural mean;
    MeanTally data;
  };

  void pool_data();
  double seat(int entry, RandomStream& random);

  Law law_;
  MeanTally prior_;
  bool tied_ = false;
  std::vector<MeanTally> data_;
  std::vector<int> level_of_;
  std::vector<Level> levels_;  ///< Those without entries are free for reuse.
  std::vector<double> chances_;
};

}  // namespace hetcov
