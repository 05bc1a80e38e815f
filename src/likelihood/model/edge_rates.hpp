// The edge rates between the blocks of two types, in each snapshot.
//
// A snapshot's rates are one shared table, times the snapshot's overall level, times a Gamma(κ, κ) factor for
// each entry. κ is learned. Where the rates hold still it is infinite, and every snapshot informs all others.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include "likelihood/model/block_means.hpp"

namespace hetcov {

class RateTable {
 public:
  RateTable(BlockMeans::Shape shape, Pattern pattern);

  /// Returns the snapshot's number. `load` must bring its `data` up to date.
  int add_snapshot(std::function<void()> load);
  MeanTally& data(int snapshot, int entry) { return snapshots_[snapshot].data[entry]; }
  Natural rate(int snapshot, int entry) const { return snapshots_[snapshot].rates[entry]; }

  void draw_rates(RandomStream& random);
  /// Returns the log likelihood of all snapshots' data, averaged over the rates.
  double draw_prior(RandomStream& random);

 private:
  struct Snapshot {
    std::function<void()> load;
    std::vector<MeanTally> data;
    std::vector<Natural> rates;
    double level = 1;
  };

  void load();
  MeanTally pooled(int entry, double strength) const;
  double log_likelihood(int entry, double rate, double strength) const;
  double choose_strength();

  int entries_;
  BlockMeans shared_;
  std::vector<Snapshot> snapshots_;
  double strength_;  ///< κ.
};

/// Of one layer, by pair of types.
using RateTables = std::map<std::pair<int, int>, RateTable>;

}  // namespace hetcov
