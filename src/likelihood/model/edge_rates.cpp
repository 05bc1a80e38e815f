#include "likelihood/model/edge_rates.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace hetcov {
namespace {

// Equally likely beforehand. They stand for no drift, and for a scatter of 5%, 15%, 35% and 70%.
constexpr std::array drift_strengths = {HUGE_VAL, 400.0, 40.0, 8.0, 2.0};

double rate_of(MeanTally tally) {
  return (tally.sum + 0.01) / std::max(tally.exposure, 1e-3);
}

}  // namespace

RateTable::RateTable(BlockMeans::Shape shape, Pattern pattern)
    : entries_(shape.within_type ? shape.rows * (shape.rows + 1) / 2 : shape.rows * shape.cols),
      shared_(Law::poisson, shape, pattern),
      strength_(drift_strengths.front()) {}

int RateTable::add_snapshot(std::function<void()> load) {
  snapshots_.push_back({std::move(load), std::vector<MeanTally>(entries_), std::vector<Natural>(entries_)});
  return static_cast<int>(snapshots_.size()) - 1;
}

void RateTable::load() {
  MeanTally all;
  for (Snapshot& snapshot : snapshots_) {
    snapshot.load();
    const MeanTally total = std::accumulate(snapshot.data.begin(), snapshot.data.end(), MeanTally{});
    snapshot.level = rate_of(total);
    all = all + total;
  }
  for (Snapshot& snapshot : snapshots_) snapshot.level /= rate_of(all);
}

// No snapshot, however well measured, tells more of the shared rate than the drift allows.
MeanTally RateTable::pooled(int entry, double strength) const {
  const double rate = std::isinf(strength) ? 0 : rate_of(pooled(entry, HUGE_VAL));
  MeanTally total;
  for (const Snapshot& snapshot : snapshots_) {
    const double exposure = snapshot.level * snapshot.data[entry].exposure;
    const double weight = 1 / (1 + rate * exposure / strength);
    total = total + MeanTally{weight * snapshot.data[entry].sum, weight * exposure};
  }
  return total;
}

// At this shared rate, with the snapshots' factors integrated out.
double RateTable::log_likelihood(int entry, double rate, double strength) const {
  double sum = 0;
  for (const Snapshot& snapshot : snapshots_) {
    const MeanTally data = snapshot.data[entry];
    const double expected = snapshot.level * rate;
    sum += std::isinf(strength) ? data.sum * std::log(expected) - expected * data.exposure
                                : log_marginal(Law::poisson, {strength, strength / expected}, data);
  }
  return sum;
}

// Returns what the snapshots' likelihood has beyond that of their pooled tallies.
double RateTable::choose_strength() {
  double best = -HUGE_VAL, beyond_pooled = 0;
  for (const double strength : drift_strengths) {
    double evidence = 0, beyond = 0;
    for (int entry = 0; entry < entries_; ++entry) {
      const MeanTally total = pooled(entry, strength);
      const double rate = rate_of(total), whole = log_likelihood(entry, rate, strength);
      evidence += whole - std::log(total.sum + 0.5) / 2;  // Laplace's method, on the shared rate.
      beyond += whole - (total.sum * std::log(rate) - rate * total.exposure);
    }
    if (evidence > best) best = evidence, beyond_pooled = beyond, strength_ = strength;
  }
  return beyond_pooled;
}

double RateTable::draw_prior(RandomStream& random) {
  load();
  const double beyond_pooled = snapshots_.size() > 1 ? choose_strength() : 0;
  for (int entry = 0; entry < entries_; ++entry) shared_.data(entry) = pooled(entry, strength_);
  return beyond_pooled + shared_.draw_prior(random);
}

void RateTable::draw_rates(RandomStream& random) {
  load();
  for (int entry = 0; entry < entries_; ++entry) shared_.data(entry) = pooled(entry, strength_);
  shared_.draw_means(random);
  for (Snapshot& snapshot : snapshots_) {
    const double log_level = std::log(snapshot.level);
    for (int entry = 0; entry < entries_; ++entry) {
      const Natural shared = shared_.mean(entry);
      const double expected = snapshot.level * shared.cost;
      snapshot.rates[entry] =
          std::isinf(strength_)
              ? Natural{shared.slope + log_level, expected}
              : draw_mean(Law::poisson,
                          MeanTally{strength_, strength_ / std::max(expected, 1e-30)} + snapshot.data[entry],
                          random);
    }
  }
}

}  // namespace hetcov
