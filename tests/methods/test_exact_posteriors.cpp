// The two samplers against posteriors that are summed over every labelling of a tiny network.
#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <hetcov/methods/method.hpp>

#include "methods/likelihood/chain.hpp"
#include "support/networks.hpp"

using namespace hetcov;

namespace {

bool linked(const Network& network, int one, int other) {
  const SparseMatrix& adjacency = network.adjacency;
  return std::binary_search(adjacency.indices.begin() + adjacency.offsets[one],
                            adjacency.indices.begin() + adjacency.offsets[one + 1], other);
}

int label_in(int labelling, int node) {
  return labelling >> node & 1;
}

double true_covariate_density(const Blockmodel& model, const Network& network, int node, int block) {
  double density = 1;
  for (int column = 0; column < model.M.cols(); ++column) {
    const double value = network.covariates.values(node, column), mean = model.M(block, column);
    density *= model.covariates == CovariateLaw::gaussian
                   ? std::exp(-std::pow((value - mean) / model.covariate_sd, 2) / 2)
                   : 1 - std::abs(value - mean);
  }
  return density;
}

/// For two communities in each type.
double true_joint(const Blockmodel& model, const Sample& sample, int labelling) {
  const Network& network = sample.network;
  const auto block = [&](int node) { return 2 * network.types[node] + label_in(labelling, node); };
  const auto theta = [&](int node) { return sample.propensities.empty() ? 1 : sample.propensities[node]; };
  double joint = 1;
  for (int node = 0; node < network.node_count(); ++node) {
    joint *= model.block_sizes()[block(node)];
    joint *= (1 - model.covariate_mismatch) * true_covariate_density(model, network, node, block(node)) +
             model.covariate_mismatch * true_covariate_density(model, network, node, block(node) ^ 1);
    for (int other = 0; other < node; ++other) {
      const double p = std::min(1.0, theta(node) * theta(other) * model.P(block(node), block(other)));
      joint *= linked(network, node, other) ? p : 1 - p;
    }
  }
  return joint;
}

double beta_binomial(MeanTally prior, std::initializer_list<MeanTally> tied) {
  MeanTally posterior = prior;
  for (const MeanTally tally : tied)
    posterior = {posterior.sum + tally.sum, posterior.exposure + tally.exposure};
  return std::beta(posterior.sum, posterior.exposure - posterior.sum) /
         std::beta(prior.sum, prior.exposure - prior.sum);
}

/// p(data, labels) under the priors of `refined`, for one type, two communities and one 0/1 covariate.
double learned_joint(const Network& network, int labelling, bool mismatch) {
  const int n = network.node_count();
  std::array<MeanTally, 3> pairs{};
  double ones = 0;
  for (int node = 0; node < n; ++node) {
    ones += label_in(labelling, node);
    for (int other = 0; other < node; ++other) {
      MeanTally& tally = pairs[label_in(labelling, node) + label_in(labelling, other)];
      tally = {tally.sum + (linked(network, node, other) ? 1 : 0), tally.exposure + 1};
    }
  }
  const auto P = [&](std::initializer_list<MeanTally> tied) {
    return beta_binomial({1, n * (n - 1.0) / network.adjacency.entries()}, tied);
  };
  const auto [a, b, c] = pairs;
  const double edges = (2 * P({a, b, c}) + P({a, b}) * P({c}) + P({a, c}) * P({b}) + P({b, c}) * P({a}) +
                        P({a}) * P({b}) * P({c})) /
                       6;
  const double shares = (std::pow(0.5, n) + beta_binomial({2, 4}, {{ones, 1.0 * n}})) / 2;

  double covariates = 0;
  for (int sources = 0; sources < 1 << n; ++sources) {
    if (!mismatch && sources != labelling) continue;
    std::array<MeanTally, 2> shown{};
    MeanTally strays{0, 1.0 * n};
    for (int node = 0; node < n; ++node) {
      MeanTally& tally = shown[label_in(sources, node)];
      tally = {tally.sum + network.covariates.values(node, 0), tally.exposure + 1};
      strays.sum += label_in(sources ^ labelling, node);
    }
    const auto M = [](std::initializer_list<MeanTally> tied) { return beta_binomial({1, 2}, tied); };
    covariates += (mismatch ? beta_binomial({1, 6}, {strays}) : 1) *
                  (M({shown[0], shown[1]}) + M({shown[0]}) * M({shown[1]})) / 2;
  }
  return edges * shares * covariates;
}

}  // namespace

TEST_CASE("bayes gives the exact posterior under each feature of the model") {
  for (int feature = 0; feature < 5; ++feature) {
    CAPTURE(feature);
    Blockmodel model =
        to_blockmodel({.n = 10, .K = 2, .r1 = 0.15, .r2 = -0.1, .r3 = 0.2, .p_out_type1 = 0.2, .d_cov = 0.4});
    model.sizes = {{4, 2}, {2, 2}};
    if (feature == 1) model.degree_spread = 0.4;
    if (feature == 2) model.covariate_mismatch = 0.3;
    if (feature == 3) model.noise_covariates = 2;
    if (feature == 4) model.covariates = CovariateLaw::gaussian, model.covariate_sd = 0.4;
    const Sample sample = sample_network(model, feature);

    const int n = model.node_count(), runs = 30;
    std::vector<double> exact(n), sampled(n);
    double total = 0;
    for (int labelling = 0; labelling < 1 << n; ++labelling) {
      const double joint = true_joint(model, sample, labelling);
      total += joint;
      for (int node = 0; node < n; ++node) exact[node] += joint * label_in(labelling, node);
    }
    for (int run = 0; run < runs; ++run) {
      const Clustering found = find_method("bayes").yardstick(model, sample, run);
      for (int node = 0; node < n; ++node) {
        sampled[node] +=
            (found.labels[node] == 1 ? found.confidence[node] : 1 - found.confidence[node]) / runs;
      }
    }
    for (int node = 0; node < n; ++node) CHECK(std::abs(sampled[node] - exact[node] / total) < 0.015);
  }
}

TEST_CASE("a chain puts two nodes together as often as the exact posterior does") {
  Network network = testing::graph_of(
      8, {{0, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 3}, {2, 3}, {3, 4}, {4, 5}, {4, 6}, {5, 6}, {6, 7}, {5, 7}});
  testing::add_covariate(network, {1, 1, 0, 1, 0, 0, 0, 0});
  const Observations observations(network);
  const int n = network.node_count(), rounds = 30'000;
  for (const bool mismatch : {false, true}) {
    std::vector<double> exact(n), sampled(n);
    double total = 0;
    for (int labelling = 0; labelling < 1 << n; ++labelling) {
      const double joint = learned_joint(network, labelling, mismatch);
      total += joint;
      for (int node = 0; node < n; ++node)
        exact[node] += label_in(labelling, node) == label_in(labelling, 0) ? joint : 0;
    }
    Chain chain(observations, {2}, Labels(n), {EdgeModel::bernoulli, mismatch}, {}, RandomStream(1, "test"));
    for (int round = 0; round < rounds; ++round) {
      chain.run(1);
      for (int node = 0; node < n; ++node)
        sampled[node] += chain.labels()[node] == chain.labels()[0] ? 1.0 / rounds : 0;
    }
    for (int node = 1; node < n; ++node) CHECK(std::abs(sampled[node] - exact[node] / total) < 0.02);
  }
}
