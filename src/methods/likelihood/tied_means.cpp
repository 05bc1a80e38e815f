#include "methods/likelihood/tied_means.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "methods/likelihood/draws.hpp"

namespace hetcov {
namespace {

MeanTally operator+(MeanTally left, MeanTally right) {
  return {left.sum + right.sum, left.exposure + right.exposure};
}

double log_normalizer(Law law, MeanTally tally) {
  const auto [sum, exposure] = tally;
  if (law == Law::bernoulli) return log_gamma(sum) + log_gamma(exposure - sum) - log_gamma(exposure);
  if (law == Law::poisson) return log_gamma(sum) - sum * std::log(exposure);
  return (sum * sum / exposure - std::log(exposure)) / 2;
}

Natural draw_mean(Law law, MeanTally posterior, RandomStream& random) {
  const auto [sum, exposure] = posterior;
  if (law == Law::normal) {
    const double mean = sum / exposure + random.normal() / std::sqrt(exposure);
    return {mean, mean * mean / 2};
  }
  const double successes = draw_gamma(sum, random);
  if (law == Law::poisson) return {std::log(successes / exposure), successes / exposure};
  const double odds = successes / draw_gamma(exposure - sum, random);
  return {std::log(odds), std::log1p(odds)};
}

}  // namespace

double log_marginal(Law law, MeanTally prior, MeanTally data) {
  return log_normalizer(law, prior + data) - log_normalizer(law, prior);
}

TiedMeans::TiedMeans(Law law, MeanTally prior, int entries)
    : law_(law), prior_(prior), data_(entries), level_of_(entries), levels_(entries, Level{1, {}, {}}) {
  std::iota(level_of_.begin(), level_of_.end(), 0);
}

void TiedMeans::pool_data() {
  for (Level& level : levels_) level.data = {};
  for (int entry = 0; entry < data_.size(); ++entry) {
    MeanTally& pooled = levels_[level_of_[entry]].data;
    pooled = pooled + data_[entry];
  }
}

void TiedMeans::draw_means(RandomStream& random) {
  pool_data();
  for (Level& level : levels_) {
    if (level.entries > 0) level.mean = draw_mean(law_, prior_ + level.data, random);
  }
}

// Seats an entry at a level in proportion to the entries there times its likelihood, or at a new level in
// proportion to its marginal likelihood. Returns the log probability of the choice.
double TiedMeans::seat(int entry, RandomStream& random) {
  const MeanTally data = data_[entry];
  const auto is_free = [](const Level& level) { return level.entries == 0; };
  const auto fresh = std::find_if(levels_.begin(), levels_.end(), is_free) - levels_.begin();
  if (fresh == levels_.size()) levels_.emplace_back();

  chances_.assign(levels_.size(), -std::numeric_limits<double>::infinity());
  for (int index = 0; index < levels_.size(); ++index) {
    const Level& level = levels_[index];
    if (is_free(level)) continue;
    chances_[index] = std::log(level.entries) + level.mean.slope * data.sum - level.mean.cost * data.exposure;
  }
  chances_[fresh] = log_marginal(law_, prior_, data);
  normalize_log_weights(chances_);

  const int chosen = level_of_[entry] = draw_index(chances_, random);
  if (chosen == fresh) levels_[chosen].mean = draw_mean(law_, prior_ + data, random);
  ++levels_[chosen].entries;
  return std::log(chances_[chosen]);
}

// p(data) = p(data, ties) / p(ties | data), and the chance of this pass stands in for the divisor.
double TiedMeans::draw_ties(RandomStream& random) {
  if (tied_) {
    draw_means(random);
  } else {
    levels_.clear();
  }
  double log_chance = 0;
  for (int entry = 0; entry < data_.size(); ++entry) {
    if (tied_) --levels_[level_of_[entry]].entries;
    log_chance += seat(entry, random);
  }
  tied_ = true;

  pool_data();
  double log_joint = -log_gamma(data_.size() + 1.0);
  for (const Level& level : levels_) {
    if (level.entries > 0) log_joint += log_gamma(level.entries) + log_marginal(law_, prior_, level.data);
  }
  return log_joint - log_chance;
}

}  // namespace hetcov
