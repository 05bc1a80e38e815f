// The prior on a table of means, with one for each community in each column of covariates.
//
// A column is noise, with one mean for all communities, or it is informative. The informative ones scatter
// about a centre, or else each marks one community, with a high mean there and a low one elsewhere
// that all of them share. Which of these holds, the share of noise and the amount of scatter are all learned.
#pragma once

#include <vector>

#include "likelihood/model/conjugate.hpp"

namespace hetcov {

/// What the means of one column scatter about. It has a flat prior, like the one mean of a column of noise.
struct Centre {
  MeanTally prior;      ///< Of each mean.
  double exposure = 0;  ///< What the data on the centre itself are worth.
};

class ColumnMeans {
 public:
  /// The law is Bernoulli or normal. Until the first `draw_prior`, every column scatters.
  ColumnMeans(Law law, int columns, int communities, bool planted);

  MeanTally& data(int column, int community) { return data_[entry(column, community)]; }
  /// The log likelihood of the column as noise, on the scale of its tallies.
  double& as_noise(int column) { return as_noise_[column]; }

  bool informative(int column) const { return roles_[column] != noise; }
  /// Whether the informative columns scatter.
  bool scatters() const { return strength_ > 0; }
  Centre centre(int column) const { return centre(column, strength_); }
  /// Otherwise they mark, and this is the mean as last drawn.
  Natural marker_mean(int column, int community) const { return community == roles_[column] ? high_ : low_; }

  void draw_markers(RandomStream& random);
  /// Draws each column's role. Returns the log Bayes factor against all being noise.
  double draw_prior(RandomStream& random);

 private:
  // Any other role is the community that the column marks.
  static constexpr int noise = -2, scattering = -1;

  struct Levels {
    MeanTally high, low;
  };

  int entry(int column, int community) const { return column * communities_ + community; }
  MeanTally total(int column) const;
  Centre centre(int column, double strength) const;
  MeanTally level_prior() const;
  double scatter_factor(int column, double strength) const;
  double marker_factor(int column, const Levels& levels, std::vector<double>& chances) const;
  Levels fit_levels() const;
  double cost_of_learning(MeanTally level) const;

  Law law_;
  int first_form_;
  int columns_, communities_;
  std::vector<MeanTally> data_;
  std::vector<double> as_noise_;
  Natural high_, low_;
  std::vector<int> roles_;
  double strength_;  ///< 0 if the columns mark.
};

}  // namespace hetcov
