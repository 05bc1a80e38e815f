// A posterior predictive check. The network is measured against a draw of its clusters, and each sample
// against its true ones, which are alike in law if the model holds.
#include <fmt/format.h>

#include <cmath>
#include <hetcov/core/error.hpp>

#include "core/each.hpp"
#include "core/listener.hpp"
#include "core/parallel.hpp"
#include "likelihood/model/blocks.hpp"
#include "methods/fitted/draws.hpp"
#include "methods/fitted/statistics.hpp"

namespace hetcov {
namespace {

struct Comparison {
  const char *name, *description;
  std::function<double(const BlockedNetwork&)> measure;
  const char *if_higher, *if_lower;  ///< Null where that is no sign of a fault.
};

std::vector<Comparison> comparisons() {
  const auto of = [](auto statistic, auto values) {
    return [=](const BlockedNetwork& input) { return statistic(input, values(input.network)); };
  };
  return {
      {"degrees", "how much the square roots of the degrees vary, relative to their mean", degree_spread,
       "the degrees vary more than the model has them", "the degrees are more even than the model has them"},
      {"triangles", "the triangles, over those that the degrees and clusters explain", excess_triangles,
       "there are more triangles than the clusters explain: two neighbours of a node tend to be neighbours",
       nullptr},  // Fewer may only show that hubs are joined less surely than by min(1, θθP).
      {"reciprocity", "the share of edges that are returned", reciprocity,
       "edges are returned more often than the clusters explain",
       "edges are returned less often than the model has it"},
      {"residual", "the leading eigenvalue of the edges less those that the clusters and degrees explain",
       residual_eigenvalue, "the edges have a pattern that the clusters leave out; a larger K may find it",
       nullptr},
      {"covariates", "within clusters, the variance along the covariates' main axis, over that of one",
       of(leading_variance, standardised_columns),
       "the covariates are correlated within clusters: they repeat each other, or K is too small", nullptr},
      {"covariate_ties", "within clusters, the strongest link between the covariates of neighbours",
       of(covariance_along_edges, standardised_columns),
       "the covariates of neighbours are related beyond what their clusters explain", nullptr},
      {"features", "within clusters, the variance along the features' main axis, over that of one",
       of(leading_variance, present_words),
       "the features come in groups within clusters, as words do in narrower topics", nullptr},
      {"feature_ties", "within clusters, the strongest link between the features of neighbours",
       of(covariance_along_edges, present_words),
       "the features of neighbours are related beyond what their clusters explain", nullptr},
  };
}

std::vector<double> measured(const Network& network, const std::vector<int>& communities,
                             const Labels& labels) {
  const Blocks blocks(communities);
  BlockedNetwork input{network, blocks.of_nodes(network.types, labels),
                       blocks.count() * network.snapshot_count()};
  for (int node = 0; node < network.times.size(); ++node)
    input.block_of[node] += blocks.count() * network.times[node];
  return each(comparisons(), [&](const Comparison& comparison) { return comparison.measure(input); });
}

/// 1 or −1 if the network lies beyond all the samples on that side, and too far from their mean to be chance
/// or to be of no account; otherwise 0. Each statistic then raises a false alarm about once in a hundred.
int side_of(double observed, const std::vector<double>& samples) {
  constexpr double deviations = 3, negligible = 0.01;
  const auto count = static_cast<double>(samples.size());
  const double mean = std::ranges::fold_left(samples, 0.0, std::plus()) / count;
  double variance = 0;
  for (const double sample : samples) variance += (sample - mean) * (sample - mean) / (count - 1);
  if (std::abs(observed - mean) <= std::max(deviations * std::sqrt(variance), negligible * std::abs(mean)))
    return 0;
  return observed > std::ranges::max(samples) ? 1 : observed < std::ranges::min(samples) ? -1 : 0;
}

}  // namespace

std::vector<CheckedStatistic> check_fit(const Network& network, const FittedModel& fit, int samples,
                                        std::uint64_t seed) {
  if (samples < 20) throw InputError(fmt::format("a check needs at least 20 samples, not {}", samples));
  StageListener::announce("measuring the network");
  const std::vector<double> observed =
      measured(network, fit.communities, cluster_draws(Observations(network), fit).back());
  StageListener::announce("sampling the fit");
  std::vector<std::vector<double>> sampled(samples);
  parallel_for(samples, [&](int index) {
    const Sample sample = sample_network(fit.parameters, RandomStream(seed, "check", index).bits());
    sampled[index] = measured(sample.network, fit.communities, sample.labels);
  });

  std::vector<CheckedStatistic> statistics;
  for (const auto& [index, comparison] : std::views::enumerate(comparisons())) {
    std::vector<double> values = each(sampled, [&](const std::vector<double>& own) { return own[index]; });
    if (std::isnan(observed[index] + std::ranges::fold_left(values, 0.0, std::plus()))) continue;
    const int side = side_of(observed[index], values);
    const char* finding = side > 0 ? comparison.if_higher : side < 0 ? comparison.if_lower : nullptr;
    statistics.push_back({comparison.name, comparison.description, observed[index], std::move(values),
                          finding != nullptr ? finding : ""});
  }
  return statistics;
}

}  // namespace hetcov
