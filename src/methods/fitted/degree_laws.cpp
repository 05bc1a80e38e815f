// Each block's law of θ. Degrees vary more than θ does, as they add the chance of the edges, so a model that
// took them for θ would have too many nodes with few edges. The law of the expected degrees is found by
// Kiefer and Wolfowitz's nonparametric likelihood, and θ is then scaled until it gives them.
#include <cmath>
#include <numeric>

#include "core/each.hpp"
#include "methods/fitted/estimates.hpp"
#include "model/degree_law.hpp"

namespace hetcov {
namespace {

constexpr int bins_each_way = 24;
constexpr double least_degree = 0.02;  // Expected of a node that has no edge.

/// Bins that hold at most a 24th of the nodes and of the range of log(1 + degree), with their mean degrees.
DegreeLaw binned(const std::map<int, double>& counts) {
  if (counts.empty()) return {.kind = DegreeLaw::Kind::values, .values = {1}, .shares = {1}};
  DegreeLaw law{.kind = DegreeLaw::Kind::values};
  const double nodes = std::ranges::fold_left(counts | std::views::values, 0.0, std::plus());
  const double width =
      (std::log1p(counts.rbegin()->first) - std::log1p(counts.begin()->first)) / bins_each_way;
  double start = -HUGE_VAL;
  for (const auto& [degree, count] : counts) {
    if (std::log1p(degree) > start + width || law.shares.back() > 1.0 / bins_each_way) {
      start = std::log1p(degree);
      law.values.push_back(0);
      law.shares.push_back(0);
    }
    law.shares.back() += count / nodes;
    law.values.back() +=
        (std::max<double>(degree, least_degree) - law.values.back()) * count / nodes / law.shares.back();
  }
  return law;
}

/// By the EM algorithm. A degree is Poisson, but with its variance times `dispersion`.
DegreeLaw without_chance(const DegreeLaw& degrees, double dispersion) {
  constexpr int steps = 200;
  const int count = static_cast<int>(degrees.values.size());
  Matrix likelihoods(count, count);
  for (int seen = 0; seen < count; ++seen) {
    for (int expected = 0; expected < count; ++expected) {
      const double d = degrees.values[seen], mean = degrees.values[expected];
      likelihoods(seen, expected) = std::exp((d * std::log(mean / d) + d - mean) / dispersion);
    }
  }
  DegreeLaw law = degrees;
  for (int step = 0; step < steps; ++step) {
    std::vector<double> next(count);
    for (int seen = 0; seen < count; ++seen) {
      const double* row = &likelihoods(seen, 0);
      const double all = std::inner_product(law.shares.begin(), law.shares.end(), row, 1e-300);
      for (int at = 0; at < count; ++at) next[at] += degrees.shares[seen] * law.shares[at] * row[at] / all;
    }
    law.shares = std::move(next);
  }
  const double drift = moment(degrees, 1) / moment(law, 1);
  DegreeLaw kept{.kind = DegreeLaw::Kind::values};
  for (const auto [value, share] : std::views::zip(law.values, law.shares)) {
    if (share > 1e-9) kept.values.push_back(value * drift), kept.shares.push_back(share);
  }
  return kept;
}

/// The mean of min(1, scale × θ).
double capped_mean(const DegreeLaw& law, double scale) {
  double mean = 0;
  for (int at = 0; at < law.values.size(); ++at)
    mean += law.shares[at] * std::min(1.0, scale * law.values[at]);
  return mean;
}

/// Calls action(other block, its nodes, rate) for each entry of P that gives a node of this block edges.
template <class Action>
void for_each_rate(const Blockmodel& model, const std::vector<int>& sizes, int block, Action action) {
  for (int layer = 0; layer <= model.further_layers.size(); ++layer) {
    const Matrix& P = layer == 0 ? model.P : model.further_layers[layer - 1];
    for (int other = 0; other < sizes.size(); ++other) {
      const double partners = std::max(sizes[other] - (other == block ? 1 : 0), 0);
      action(other, partners, P(block, other));
      if (model.directed) action(other, partners, P(other, block));
    }
  }
}

/// One less the mean probability of a node's edges: the variance of a sum of trials, over its mean.
double dispersion_of(const Blockmodel& model, const std::vector<int>& sizes, int block) {
  double mean = 1e-300, squares = 0;
  for_each_rate(model, sizes, block,
                [&](int, double partners, double p) { mean += partners * p, squares += partners * p * p; });
  return std::max(1 - squares / mean, 0.05);
}

/// Whether Pearson's statistic is three standard errors above its degrees of freedom.
bool are_uneven(const DegreeCounts& counts, const std::vector<double>& dispersions) {
  double excess = 0, variance = 0;
  for (int block = 0; block < counts.size(); ++block) {
    double nodes = 0, sum = 0, squares = 0;
    for (const auto& [degree, count] : counts[block])
      nodes += count, sum += count * degree, squares += count * degree * degree;
    if (nodes <= 1 || sum == 0) continue;
    const double mean = sum / nodes;
    excess += (squares - sum * mean) / (mean * dispersions[block]) - (nodes - 1);
    variance += (nodes - 1) * (2 + 1 / mean);
  }
  return excess > 3 * std::sqrt(variance);
}

// No probability exceeds 1, so hubs need more than their share of θ, and dense blocks more than their rate.
void scale_rates(const std::vector<Matrix>& densities, Blockmodel& model) {
  const std::vector<DegreeLaw>& laws = model.block_degrees;
  const std::vector<double> means = each(laws, [](const DegreeLaw& law) { return moment(law, 1); });
  const std::vector<double> tops =
      each(laws, [](const DegreeLaw& law) { return std::ranges::max(law.values); });
  for (int layer = 0; layer < densities.size(); ++layer) {
    Matrix& P = layer == 0 ? model.P : model.further_layers[layer - 1];
    for (int a = 0; a < P.rows(); ++a) {
      for (int b = model.directed ? 0 : a; b < P.cols(); ++b) {
        double density = P(a, b) * means[a] * means[b];
        if (P(a, b) * tops[a] * tops[b] > 1) {
          density = 0;
          for (const auto [theta, share] : std::views::zip(laws[a].values, laws[a].shares))
            density += share * capped_mean(laws[b], theta * P(a, b));
        }
        if (density > 0) P(a, b) = std::min(P(a, b) * densities[layer](a, b) / density, 1.0);
        if (!model.directed) P(b, a) = P(a, b);
      }
    }
  }
}

/// Half a step, as the other ends move too.
void scale_thetas(const std::vector<DegreeLaw>& wanted, const std::vector<int>& sizes, Blockmodel& model) {
  const std::vector<DegreeLaw> before = model.block_degrees;
  const std::vector<double> means = each(before, [](const DegreeLaw& law) { return moment(law, 1); });
  const std::vector<double> tops =
      each(before, [](const DegreeLaw& law) { return std::ranges::max(law.values); });
  for (int block = 0; block < before.size(); ++block) {
    for (const auto [theta, target] :
         std::views::zip(model.block_degrees[block].values, wanted[block].values)) {
      double degree = 0;
      for_each_rate(model, sizes, block, [&](int other, double partners, double p) {
        const double scale = theta * p;
        degree +=
            partners * (scale * tops[other] > 1 ? capped_mean(before[other], scale) : scale * means[other]);
      });
      if (degree > 0) theta *= std::sqrt(target / degree);
    }
  }
}

}  // namespace

void estimate_degree_laws(const DegreeCounts& counts, Blockmodel& model) {
  // θ keeps the mean 1, so that P keeps its meaning, but for the last steps, where a P of 1 may need more.
  constexpr int steps = 30, last_steps = 6;
  const std::vector<int> sizes = model.block_sizes();
  const std::vector<double> dispersions =
      each(first_numbers(sizes.size()), [&](int block) { return dispersion_of(model, sizes, block); });
  if (!are_uneven(counts, dispersions)) return;
  std::vector<DegreeLaw> expected;
  for (int block = 0; block < sizes.size(); ++block)
    expected.push_back(without_chance(binned(counts[block]), dispersions[block]));
  const std::vector<Matrix> densities = model.layers();
  model.block_degrees = each(expected, with_mean_one);
  for (int step = 0; step < steps; ++step) {
    scale_thetas(expected, sizes, model);
    if (step < steps - last_steps) model.block_degrees = each(model.block_degrees, with_mean_one);
    scale_rates(densities, model);
  }
}

}  // namespace hetcov
