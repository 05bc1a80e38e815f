// `bayes` against posteriors that are summed over every labelling of a tiny network, and `refined` against
// it.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <hetcov/methods/method.hpp>

#include "network/layers.hpp"
#include "support/every_law.hpp"

using namespace hetcov;

namespace {

bool linked(const SparseMatrix& adjacency, int one, int other) {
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
  for (const VariableLaw& law : model.variables) {
    if (law.type != network.types[node]) continue;
    const auto value = [&](int level) { return network.covariates.values(node, law.column + level); };
    const auto mean = [&](int level) { return law.means(block % 2, level); };
    if (std::isnan(value(0))) continue;
    if (law.kind == VariableLaw::Kind::categorical) {
      density *= value(0) * mean(0) + value(1) * mean(1) + value(2) * mean(2);
    } else if (law.kind == VariableLaw::Kind::two_valued) {
      density *= (value(0) == law.values[0]) * (1 - mean(0)) + (value(0) == law.values[1]) * mean(0);
    } else {
      const double score = (value(0) - 2) / (value(0) < 2 ? 2 : 16);  // As in model_with_every_law.
      density *= std::exp(-std::pow((score - mean(0)) / law.sd, 2) / 2);
    }
  }
  return density;
}

double weight_density(const SparseMatrix& edges, int one, int other, double mean, double sd) {
  for (auto entry = edges.offsets[one]; entry < edges.offsets[one + 1]; ++entry) {
    if (edges.indices[entry] == other)
      return std::exp(-std::pow((std::log(edges.values[entry]) - mean) / sd, 2) / 2);
  }
  return 1;
}

// A column of noise covariates is normal, and the spike's direction is integrated out on a grid.
double spike_density(const Blockmodel& model, const Network& network, int labelling) {
  double density = 1;
  for (int column = 0; !model.spike.empty() && column < model.noise_covariates; ++column) {
    double integral = 0;
    for (int step = -50; step <= 50; ++step) {
      const double direction = step / 10.0;
      double squares = direction * direction;
      for (int node = 0; node < network.node_count(); ++node) {
        const double mean = direction * model.spike[2 * network.types[node] + label_in(labelling, node)];
        squares += std::pow(
            (network.covariates.values(node, model.M.cols() + column) - mean) / model.covariate_sd, 2);
      }
      integral += std::exp(-squares / 2);
    }
    density *= integral;
  }
  return density;
}

/// For two communities in each type.
double true_joint(const Blockmodel& model, const Sample& sample, int labelling) {
  const Network& network = sample.network;
  const auto block = [&](int node) { return 2 * network.types[node] + label_in(labelling, node); };
  const auto theta = [&](int node) { return sample.propensities.empty() ? 1 : sample.propensities[node]; };
  const std::vector<Matrix> layers = model.layers();
  double joint = spike_density(model, network, labelling);
  for (int node = 0; node < network.node_count(); ++node) {
    const int before = node - model.node_count();
    joint *= before < 0                     ? model.block_sizes()[block(node)]
             : block(before) == block(node) ? 1 - model.switch_probability
                                            : model.switch_probability;
    joint *= (1 - model.covariate_mismatch) * true_covariate_density(model, network, node, block(node)) +
             model.covariate_mismatch * true_covariate_density(model, network, node, block(node) ^ 1);
    for (int word = 0; word < model.words.cols(); ++word) {
      const double p = model.words(block(node), word);
      joint *= linked(network.covariates.features, node, word) ? p : 1 - p;
    }
    for (int other = 0; other < (model.directed ? network.node_count() : node); ++other) {
      if (other == node || other / model.node_count() != node / model.node_count()) continue;
      for (std::size_t layer = 0; layer < layers.size(); ++layer) {
        const double p = std::min(1.0, theta(node) * theta(other) * layers[layer](block(node), block(other)));
        joint *= linked(layers_of(network)[layer], node, other) ? p : 1 - p;
        if (model.weights.empty()) continue;
        const auto& [means, sd] = model.weights[layer];
        joint *= weight_density(layers_of(network)[layer], node, other, means(block(node), block(other)), sd);
      }
    }
  }
  return joint;
}

// With laws by block, each individual's θ is summed out. In model_with_every_law they change at the ranks 1/2
// and 2/3 alone.
double joint_over_ranks(const Blockmodel& model, Sample sample, int labelling) {
  if (model.block_degrees.empty()) return true_joint(model, sample, labelling);
  const double theta[4][3] = {{0.6, 0.6, 1.7}, {0.8, 1.3, 1.3}, {1.1, 1.1, 1.1}, {0.4, 1.5, 1.5}};
  const double widths[3] = {1.0 / 2, 1.0 / 6, 1.0 / 3};
  const int individuals = model.node_count();
  double sum = 0;
  for (int ranks = 0; ranks < std::pow(3, individuals); ++ranks) {
    double chance = 1;
    for (int individual = 0, rest = ranks; individual < individuals; ++individual, rest /= 3) {
      chance *= widths[rest % 3];
      for (int node = individual; node < sample.labels.size(); node += individuals)
        sample.propensities[node] =
            theta[2 * sample.network.types[node] + label_in(labelling, node)][rest % 3];
    }
    sum += chance * true_joint(model, sample, labelling);
  }
  return sum;
}

void check_exact_posterior(const Blockmodel& model, const Sample& sample) {
  const int n = sample.network.node_count(), runs = 30;
  std::vector<double> exact(n), sampled(n);
  double total = 0;
  for (int labelling = 0; labelling < 1 << n; ++labelling) {
    const double joint = joint_over_ranks(model, sample, labelling);
    total += joint;
    for (int node = 0; node < n; ++node) exact[node] += joint * label_in(labelling, node);
  }
  for (int run = 0; run < runs; ++run) {
    const Clustering found = find_method("bayes").yardstick(model, sample, run);
    for (int node = 0; node < n; ++node) {
      sampled[node] += (found.labels[node] == 1 ? found.confidence[node] : 1 - found.confidence[node]) / runs;
    }
  }
  for (int node = 0; node < n; ++node) CHECK(std::abs(sampled[node] - exact[node] / total) < 0.015);
}

}  // namespace

TEST_CASE("bayes gives the exact posterior under each feature of the model") {
  for (int feature = 0; feature < 10; ++feature) {
    CAPTURE(feature);
    Blockmodel model =
        to_blockmodel({.n = 10, .K = 2, .r1 = 0.15, .r2 = -0.1, .r3 = 0.2, .p_out_type1 = 0.2, .d_cov = 0.4});
    model.sizes = {{4, 2}, {2, 2}};
    if (feature == 1) model.degree_spread = 0.4;
    if (feature == 2) model.covariate_mismatch = 0.3;
    if (feature == 3) model.noise_covariates = 2;
    if (feature == 4) model.covariates = CovariateLaw::gaussian, model.covariate_sd = 0.4;
    if (feature == 5) model.directed = true, model.P(0, 1) = 0.6, model.P(3, 0) = 0.02;
    if (feature == 6) model.further_layers = {Matrix(4, 4, 0.3)}, model.further_layers[0](1, 1) = 0.05;
    if (feature == 7) model.sizes = {{2, 1}, {1, 1}}, model.snapshots = 2, model.switch_probability = 0.2;
    if (feature == 8) model.degrees = {DegreeLaw::Kind::uniform, 0.2, 1.4};
    if (feature == 9) {
      model.covariates = CovariateLaw::gaussian, model.noise_covariates = 3;
      model.spike = {0.8, -0.3, 0, 0.6};
    }
    check_exact_posterior(model, sample_network(model, feature));
  }
}

TEST_CASE("bayes gives the exact posterior under the laws of a fit") {
  for (int feature = 0; feature < 9; ++feature) {
    CAPTURE(feature);
    Blockmodel model = model_with_every_law({{2, 1}, {1, 1}});
    if (feature == 1) model.covariate_mismatch = 0.3;
    if (feature == 2) model.block_degrees.clear(), model.sizes = {{4, 2}, {2, 2}};
    if (feature == 3) model.P(0, 0) = 0.95, model.P(0, 2) = model.P(2, 0) = 0.9;  // θθP passes 1.
    if (feature == 4) model.sizes = {{3, 0}, {1, 1}};
    if (feature == 5 || feature == 6) {
      model.directed = true, model.P(0, 1) = 0.7, model.weights[0].log_means(2, 0) = 1;
      model.further_layers = {Matrix(4, 4, 0.3)}, model.further_layers[0](1, 2) = 0.05;
      model.weights.push_back({model.P, 0.5});
    }
    if (feature == 6) model.block_degrees.clear();
    if (feature >= 7) model.sizes = {{1, 1}, {1, 1}}, model.snapshots = 2;
    if (feature >= 7) model.switch_probability = feature == 7 ? 0.1 : 0.7;
    check_exact_posterior(model, sample_network(model, feature));
  }
}

TEST_CASE("with nodes enough to learn the parameters, refined gives the probabilities of bayes" *
          doctest::test_suite("accuracy")) {
  Blockmodel model = to_blockmodel(
      {.n = 3000, .p1 = 0.02, .p2 = 0.02, .p3 = 0.01, .r1 = 0.1, .r2 = 0.1, .r3 = 0.05, .d_cov = 0.3});
  model.sizes = {{900, 400, 200}, {500, 500, 500}};
  scale_to_mean_degree(model, 8);
  SUBCASE("with 0/1 covariates") {}
  SUBCASE("with normal ones, of which some are another community's") {
    model.covariates = CovariateLaw::gaussian;
    model.covariate_sd = 0.1;
    model.covariate_mismatch = 0.2;
  }
  const Sample sample = sample_network(model, 1);
  const Clustering exact = find_method("bayes").yardstick(model, sample, 1);
  const Clustering learned = find_method("refined").cluster(Problem(sample.network, {3, 3}), {});
  double difference = 0, doubt = 0;
  for (int node = 0; node < 3000; ++node) {
    difference += std::abs(learned.confidence[node] - exact.confidence[node]) / 3000;
    doubt += (1 - exact.confidence[node]) / 3000;
  }
  CHECK(doubt > 0.02);
  CHECK(difference < doubt / 4);
}
