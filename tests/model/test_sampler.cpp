#include <doctest/doctest.h>
#include <omp.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <hetcov/core/error.hpp>
#include <hetcov/model/blockmodel.hpp>
#include <numeric>

#include "core/random.hpp"
#include "core/sparse.hpp"
#include "support/every_law.hpp"

using namespace hetcov;

namespace {

Blockmodel one_type(const std::vector<int>& sizes, double within, double between) {
  const int K = static_cast<int>(sizes.size());
  Blockmodel model{{sizes}, Matrix(K, K, between), {}};
  for (int a = 0; a < K; ++a) model.P(a, a) = within;
  return model;
}

// Sums independent trials and their probabilities.
struct Tally {
  double excess = 0, variance = 0;

  void add(double outcome, double p) { excess += outcome - p, variance += p * (1 - p); }
  bool as_expected() const { return std::abs(excess) <= 4.5 * std::sqrt(variance); }
};

std::uint64_t fingerprint(const Network& network) {
  std::uint64_t hash = 0;
  for (const auto offset : network.adjacency.offsets) hash = mix_seed(hash, offset);
  for (const int node : network.adjacency.indices) hash = mix_seed(hash, node);
  const Matrix& X = network.covariates.values;
  for (const double value : std::span(X.data(), X.rows() * X.cols()))
    hash = mix_seed(hash, std::bit_cast<std::uint64_t>(value));
  return hash;
}

}  // namespace

TEST_CASE("the paper's model has its sizes, P and M") {
  const Blockmodel model = to_blockmodel({});
  CHECK(model.block_sizes() == std::vector{42, 42, 41, 42, 42, 41});
  CHECK(model.P(0, 0) == doctest::Approx(0.21));
  CHECK(model.P(0, 1) == 0.2);
  CHECK(model.P(1, 4) == doctest::Approx(0.35));
  CHECK(model.P(1, 5) == 0.15);
  CHECK(model.M(1, 1) == doctest::Approx(0.58));
  CHECK(model.M(3, 2) == 0.05);
  CHECK(apportion(10, {1, 2, 4}) == std::vector{1, 3, 6});
  CHECK_THROWS_AS(to_blockmodel({.n = 5}), InputError);
  CHECK_THROWS_WITH(validate(to_blockmodel({.r3 = 0.9})), "P[0][3] is 1.05, which is outside [0, 1]");
}

TEST_CASE("every pair has its own probability, by skips, by bits and with a degree spread") {
  for (const double spread : {0.0, 1.0}) {
    Blockmodel model = one_type({3, 70, 2}, 0.3, 0.02);
    model.degree_spread = spread;
    std::vector<Tally> pairs(75 * 75), blocks(9);
    for (int replicate = 0; replicate < 1000; ++replicate) {
      const Sample sample = sample_network(model, replicate);
      const SparseMatrix& A = sample.network.adjacency;
      for (int i = 0; i < 75; ++i) {
        for (int j = 0; j < i; ++j) {
          const int a = sample.labels[i], b = sample.labels[j];
          const double p = std::min(
              1.0, model.P(a, b) * (spread > 0 ? sample.propensities[i] * sample.propensities[j] : 1));
          const bool edge =
              std::binary_search(A.indices.begin() + A.offsets[i], A.indices.begin() + A.offsets[i + 1], j);
          pairs[75 * i + j].add(edge, p);
          blocks[3 * a + b].add(edge, p);
        }
      }
    }
    CHECK(std::ranges::all_of(blocks, &Tally::as_expected));
    CHECK(std::ranges::all_of(pairs,
                              [](const Tally& pair) { return pair.variance < 15 || pair.as_expected(); }));
  }
}

TEST_CASE("edges are independent: their count has the binomial variance") {
  for (const double p : {0.02, 0.4}) {
    double squares = 0;
    for (int replicate = 0; replicate < 2000; ++replicate) {
      const auto edges = sample_network(one_type({100}, p, 0), replicate).network.adjacency.entries() / 2;
      squares += std::pow(edges - 4950 * p, 2) / (4950 * p * (1 - p)) / 2000;
    }
    CHECK(std::abs(squares - 1) < 4 * std::sqrt(2.0 / 2000));
  }
}

TEST_CASE("probabilities of 0 and 1 and an empty block are exact") {
  const Sample cliques = sample_network(one_type({70, 0, 3}, 1, 0), 1);
  CHECK_NOTHROW(validate(cliques.network));
  CHECK(cliques.network.adjacency.entries() == 70 * 69 + 3 * 2);
  CHECK(cliques.labels.back() == 2);
  CHECK(sample_network(one_type({70, 0, 3}, 0, 1), 1).network.adjacency.entries() == 2 * 70 * 3);
}

TEST_CASE("blocks whose pairs overflow 32 bits have the expected edges, on any number of threads") {
  Blockmodel model = one_type({70'000, 70'000}, 2e-5, 1e-5);
  scale_to_mean_degree(model, 4);
  omp_set_num_threads(1);
  const Network network = sample_network(model, 1).network;
  CHECK_NOTHROW(validate(network));
  CHECK(std::abs(network.adjacency.entries() / 2 - 280'000) < 4 * std::sqrt(280'000));
  omp_set_num_threads(3);
  CHECK(sample_network(model, 1).network.adjacency == network.adjacency);
}

TEST_CASE("covariates follow M, the mismatch and the noise") {
  Blockmodel model = to_blockmodel({.n = 30'000, .p1 = 0, .p2 = 0, .p3 = 0, .r1 = 0, .r2 = 0, .r3 = 0});
  model.covariate_mismatch = 0.3;
  model.noise_covariates = 1;
  const Sample sample = sample_network(model, 1);
  std::vector<Tally> tallies(6 * 4);
  for (int node = 0; node < 30'000; ++node) {
    const int type = sample.network.types[node], label = sample.labels[node];
    for (int col = 0; col < 4; ++col) {
      const double p =
          col == 3 ? 0.065 + 0.5 / 3 : (type == 0 ? 0.08 : 0.05) + 0.5 * (col == label ? 0.7 : 0.15);
      tallies[4 * (3 * type + label) + col].add(sample.network.covariates.values(node, col), p);
    }
  }
  CHECK(std::ranges::all_of(tallies, &Tally::as_expected));
}

TEST_CASE("Gaussian covariates and propensities have their moments") {
  Blockmodel model = one_type({40'000}, 0, 0);
  model.M = Matrix(1, 1, -3);
  model.covariates = CovariateLaw::gaussian;
  model.covariate_sd = 2;
  model.degree_spread = 0.5;
  const Sample sample = sample_network(model, 1);
  double squares = 0;
  for (int node = 0; node < 40'000; ++node)
    squares += std::pow(sample.network.covariates.values(node, 0) + 3, 2);
  CHECK(std::abs(squares / 40'000 - 4) < 0.12);
  CHECK(std::abs(std::accumulate(sample.propensities.begin(), sample.propensities.end(), 0.0) / 40'000 - 1) <
        0.011);
}

// A stored result names its networks by seed alone. If these change, so does every published study.
TEST_CASE("a seed gives the same network in every release and on every platform") {
  Blockmodel model = to_blockmodel({});
  CHECK(replicate_seed(1, model, 0) != replicate_seed(1, to_blockmodel({.r3 = 0.25}), 0));
  CHECK(fingerprint(sample_network(model, replicate_seed(1, model, 99)).network) == 8580589671641581498U);
  scale_to_mean_degree(model, 4);
  CHECK(fingerprint(sample_network(model, replicate_seed(2, model, 0)).network) == 14029891835587556358U);
  model.degree_spread = model.covariate_mismatch = 0.5;
  model.covariates = CovariateLaw::gaussian;
  CHECK(fingerprint(sample_network(model, replicate_seed(3, model, 0)).network) == 946978866983749623U);
}

TEST_CASE("a sequence has the rates of each layer and direction, and switches as often as it is told") {
  Blockmodel model = one_type({150, 100, 50}, 0.1, 0.05);
  model.directed = true;
  model.P(0, 1) = 0.2;
  model.further_layers = {one_type({1, 1, 1}, 0.01, 0.15).P};
  model.snapshots = 4;
  model.switch_probability = 0.25;
  const auto [network, labels, propensities] = sample_network(model, 3);
  validate(network);
  REQUIRE(network.node_count() == 1200);

  Tally switches, arrivals;
  for (int node = 300; node < 1200; ++node) {
    CHECK(network.individuals[node] == node % 300);
    const int before = labels[node - 300];
    switches.add(labels[node] != before, 0.25);
    if (before == 0 && labels[node] != 0) arrivals.add(labels[node] == 1, 100.0 / 150);
  }
  CHECK(switches.as_expected());
  CHECK(arrivals.as_expected());
  for (int layer = 0; layer < 2; ++layer) {
    const SparseMatrix& arcs = network.layers[layer];
    const Matrix P = model.layers()[layer];
    std::vector<Tally> tallies(9);
    for (int from = 0; from < 1200; ++from) {
      const auto begin = arcs.indices.begin() + arcs.offsets[from],
                 end = arcs.indices.begin() + arcs.offsets[from + 1];
      for (int to = from / 300 * 300; to < from / 300 * 300 + 300; ++to) {
        if (to != from)
          tallies[3 * labels[from] + labels[to]].add(std::binary_search(begin, end, to),
                                                     P(labels[from], labels[to]));
      }
    }
    CHECK(std::ranges::all_of(tallies, &Tally::as_expected));
  }
}

TEST_CASE("variables and words follow their laws, and only the variables are mismatched") {
  Blockmodel model = model_with_every_law({{9000, 6000}, {5000, 5000}});
  model.P = Matrix(4, 4);
  model.covariate_mismatch = 0.2;
  const auto [network, labels, theta] = sample_network(model, 1);
  validate(network);
  const auto& [columns, X, features] = network.covariates;
  CHECK(columns == model.columns);
  std::map<std::string, std::array<Tally, 4>> tallies;
  Matrix has(network.node_count(), 3);
  for_each_entry(features, [&](std::int64_t, int node, int word) { has(node, word) = 1; });
  for (int node = 0; node < network.node_count(); ++node) {
    const int type = network.types[node], label = labels[node], block = 2 * type + label;
    const auto add = [&](const std::string& name, double outcome, double p) {
      tallies[name][block].add(outcome, p);
    };
    const auto mixed = [&](const auto& chance) { return 0.8 * chance(label) + 0.2 * chance(1 - label); };
    const auto mean = [&](int law, int level) {
      return mixed([&](int community) { return model.variables[law].means(community, level); });
    };
    for (int word = 0; word < 3; ++word)
      add("word " + std::to_string(word), has(node, word), model.words(block, word));
    add("no level", std::isnan(X(node, 2)), type == 0 ? 0.2 : 1);
    add("no number", std::isnan(X(node, 3)), type == 0 ? 0.25 : 1);
    add("no bit", std::isnan(X(node, 4)), type == 1 ? 0.1 : 1);
    add("constant", X(node, 5) == 7, type);
    if (!std::isnan(X(node, 4))) add("bit", X(node, 4), mean(2, 0));
    for (int level = 0; level < 3 && !std::isnan(X(node, 0)); ++level)
      add("level " + std::to_string(level), X(node, level), mean(0, level));
    for (const auto& [value, score] : {std::pair(0.0, -1.0), {1.5, -0.25}, {6.0, 0.25}, {18.0, 1.0}}) {
      if (std::isnan(X(node, 3))) break;
      add("below " + std::to_string(value), X(node, 3) < value, mixed([&](int community) {
            return std::erfc((model.variables[1].means(community, 0) - score) / 0.8 / std::sqrt(2)) / 2;
          }));
    }
  }
  for (const auto& [name, blocks] : tallies)
    CHECK_MESSAGE(std::ranges::all_of(blocks, &Tally::as_expected), name);
}

TEST_CASE("each block has its own propensities, and each pair of blocks its weights") {
  Blockmodel model = model_with_every_law({{90, 60}, {0, 50}});
  SUBCASE("in one layer") {}
  SUBCASE("in directed layers over time") {
    model.directed = true, model.snapshots = 3, model.switch_probability = 0.3;
    model.further_layers = {Matrix(4, 4, 0.1)};
    model.weights.push_back({Matrix(4, 4, -2), 0.1});
    model.weights[0].log_means(0, 1) = 3;
  }
  const auto [network, labels, theta] = sample_network(model, 1);
  validate(network);
  CHECK(std::count(theta.begin(), theta.begin() + 90, 1.7) == 30);
  CHECK(std::count(theta.begin() + 150, theta.begin() + 200, 0.4) == 25);
  const auto block = [&](int node) { return 2 * network.types[node] + labels[node]; };
  for (int node = 0; node < network.node_count(); ++node) {
    CHECK(std::ranges::contains(model.block_degrees[block(node)].values, theta[node]));
    if (node >= 200 && labels[node] == labels[node - 200]) CHECK(theta[node] == theta[node - 200]);
    // The top third of the first block stays in the top half of the second.
    if (theta[node % 200] == 1.7) CHECK(theta[node] >= 1.3);
  }
  for (std::size_t layer = 0; layer < model.weights.size(); ++layer) {
    const SparseMatrix& edges = model.directed ? network.layers[layer] : network.adjacency;
    const auto& [log_means, log_sd] = model.weights[layer];
    std::vector<Tally> tallies(16);
    for_each_entry(edges, [&](std::int64_t entry, int from, int to) {
      if (!model.directed && to < from) return;
      const double z = (std::log(edges.values[entry]) - log_means(block(from), block(to))) / log_sd;
      tallies[4 * block(from) + block(to)].add(z < 1, 0.8413);
    });
    CHECK(std::ranges::all_of(tallies, &Tally::as_expected));
  }
}

TEST_CASE("the mean degree counts each block's propensities") {
  Blockmodel model = one_type({100, 100}, 0.1, 0.1);
  model.block_degrees = {{.kind = DegreeLaw::Kind::values, .values = {1, 3}, .shares = {1, 1}},
                         {.kind = DegreeLaw::Kind::values, .values = {1}, .shares = {1}}};
  CHECK(model.mean_degree() == doctest::Approx(0.1 * (99 * 4 + 99 + 2 * 100 * 2) / 2));
}

TEST_CASE("laws that do not fit their model are refused, and each law changes the seed") {
  const Blockmodel sound = model_with_every_law({{5, 5}, {5, 5}});
  const auto refuses = [&](const char* words, const auto& damage) {
    Blockmodel model = sound;
    damage(model);
    CHECK_THROWS_WITH_AS(validate(model), doctest::Contains(words), InputError);
    CHECK(replicate_seed(1, model, 0) != replicate_seed(1, sound, 0));
  };
  refuses("a law for each of the 4 blocks", [](Blockmodel& model) { model.block_degrees.pop_back(); });
  refuses("block_degrees[1]", [](Blockmodel& model) { model.block_degrees[1].values[0] = -1; });
  refuses("log_means is not symmetric", [](Blockmodel& model) { model.weights[0].log_means(0, 1) = 2; });
  refuses("words[1][2] is 2", [](Blockmodel& model) { model.words(1, 2) = 2; });
  refuses("sum to 1", [](Blockmodel& model) { model.variables[0].means(0, 0) = 0.9; });
  refuses("ascend strictly", [](Blockmodel& model) { model.variables[1].scores[1] = 0.5; });
  refuses("values of 0 or 1", [](Blockmodel& model) { model.variables[2].values[1] = 2; });
  refuses("columns that the model has", [](Blockmodel& model) { model.columns.pop_back(); });
  refuses("no other law", [](Blockmodel& model) { model.variables.push_back(model.variables[0]); });
}
