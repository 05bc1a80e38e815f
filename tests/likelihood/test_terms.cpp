// The parts of the likelihood, each against a plain formula.
#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <numbers>

#include "likelihood/model/block_means.hpp"
#include "likelihood/model/column_means.hpp"
#include "likelihood/model/design_effect.hpp"
#include "likelihood/model/draws.hpp"
#include "likelihood/model/propensities.hpp"
#include "likelihood/model/robust_scores.hpp"
#include "likelihood/model/term.hpp"
#include "support/networks.hpp"
#include "support/refined.hpp"

using namespace hetcov;

namespace {

/// The score of each community less that of community 0.
std::vector<double> relative_scores(Term& term, const Visit& visit, int communities) {
  ScoreTable scores(1, communities);
  term.add_scores(visit, scores.row(0));
  std::vector<double> relative;
  for (int community = 0; community < communities; ++community) {
    relative.push_back(scores.get(0, community) - scores.get(0, 0));
  }
  return relative;
}

/// Each node has 40 draws of a word. Half the words belong to its community; with `topics`, to a topic in it.
Network documents(const Labels& labels, bool topics) {
  Network network = testing::graph_of(static_cast<int>(labels.size()), {});
  SparseMatrix& features = network.covariates.features;
  features.cols = 2000;
  RandomStream random(1, "documents");
  for (const int label : labels) {
    const double loyalty = topics ? 0.5 + 0.5 * random.uniform() : 0.75;
    std::vector<bool> used(features.cols);
    for (int draw = 0; draw < 40; ++draw) {
      used[1000 * (random.uniform() < loyalty ? label : 1 - label) + random.below(1000)] = true;
    }
    for (int word = 0; word < features.cols; ++word) {
      if (used[word]) features.indices.push_back(word);
    }
    features.offsets.push_back(std::ssize(features.indices));
  }
  return network;
}

}  // namespace

TEST_CASE("the vector exp and log, and log gamma, agree with the C library") {
  for (int step = 0; step < 5900; ++step) {
    const float x = -0.01F * step, positive = std::exp(x + 25);
    CHECK(std::abs(exp_of_negative(Quad{} + x)[step % 4] / std::exp(double{x}) - 1) < 1e-5);
    CHECK(std::abs(log_of_positive(Quad{} + positive)[step % 4] - std::log(double{positive})) < 4e-6);
    CHECK(log_gamma(positive) == doctest::Approx(std::lgamma(double{positive})).epsilon(1e-8));
  }
}

TEST_CASE("gamma draws have the right mean and variance") {
  RandomStream random(1, "test");
  const int draws = 40'000;
  for (const double shape : {0.3, 1.0, 7.5}) {
    double mean = 0, variance = 0;
    for (int draw = 0; draw < draws; ++draw) {
      const double value = draw_gamma(shape, random);
      mean += value / draws;
      variance += (value - shape) * (value - shape) / draws;
    }
    CHECK(std::abs(mean - shape) < 4 * std::sqrt(shape / draws));
    CHECK(std::abs(variance - shape) < 4 * std::sqrt((2 * shape * shape + 6 * shape) / draws));
  }
}

TEST_CASE("the evidence of a table of rates is its likelihood averaged over the prior") {
  const std::vector<MeanTally> tallies = {{40, 200}, {31, 420}, {52, 190}};  // Two blocks of one type.
  const double overall = 123.0 / 810;
  // By quadrature over the logarithm of the group's centre, for each strength.
  const auto of_group = [&](const std::vector<int>& entries) {
    double sum = 0;
    const std::vector<double> strengths =
        entries.size() > 1 ? std::vector{0.6, 2.0, 8.0, 40.0, 1e6} : std::vector{1e6};
    for (const double strength : strengths) {
      for (int step = -800; step <= 800; ++step) {
        const double offset = step / 100.0, rate = strength / (overall * std::exp(offset));
        double term = -offset * offset / 8 - std::log(8 * std::numbers::pi) / 2;
        for (const int entry : entries) {
          const auto [edges, pairs] = tallies[entry];
          term += std::lgamma(strength + edges) - std::lgamma(strength) + strength * std::log(rate) -
                  (strength + edges) * std::log(rate + pairs);
        }
        sum += std::exp(term) / 100 / strengths.size();
      }
    }
    return sum;
  };
  BlockMeans means(Law::poisson, {2, 2, true}, Pattern::free);
  for (int entry = 0; entry < 3; ++entry) means.data(entry) = tallies[entry];
  RandomStream random(1, "test");
  CHECK(std::abs(means.draw_prior(random) -
                 std::log((of_group({0, 1, 2}) + of_group({0, 2}) * of_group({1})) / 2)) < 0.1);
}

TEST_CASE("rates between two types are pooled by the matching that the data show") {
  for (const double matched : {300.0, 20.0}) {
    BlockMeans means(Law::poisson, {3, 4, false}, Pattern::planted);
    for (int entry = 0; entry < 12; ++entry)
      means.data(entry) = {(entry == 2 || entry == 4 || entry == 11 ? matched : 100) + entry % 3, 1000};
    RandomStream random(1, "test");
    means.draw_prior(random);
    means.draw_means(random);
    CHECK(means.mean(2).cost == doctest::Approx(matched / 1000).epsilon(0.02));
    CHECK(means.mean(11).cost == means.mean(2).cost);
    CHECK(means.mean(0).cost == doctest::Approx(0.1).epsilon(0.02));
    CHECK(means.mean(10).cost == means.mean(0).cost);
  }
}

TEST_CASE("columns of noise are switched off, and markers share their two means") {
  const int columns = 30, nodes = 200;
  ColumnMeans means(Law::bernoulli, columns, 3, false);
  RandomStream random(1, "test");
  for (int column = 0; column < columns; ++column) {
    double ones = 0;
    for (int community = 0; community < 3; ++community) {
      MeanTally& tally = means.data(column, community) = {0, nodes};
      for (int node = 0; node < nodes; ++node)
        tally.sum += random.uniform() < (column >= 3 ? 0.25 : column == community ? 0.5 : 0.1);
      ones += tally.sum;
    }
    means.as_noise(column) =
        ones * std::log(ones / (3 * nodes)) + (3 * nodes - ones) * std::log(1 - ones / (3 * nodes));
  }
  CHECK(means.draw_prior(random) > 100);
  REQUIRE_FALSE(means.scatters());
  means.draw_markers(random);
  for (int column = 0; column < columns; ++column) REQUIRE(means.informative(column) == (column < 3));
  CHECK(std::abs(means.marker_mean(1, 1).slope) < 0.3);  // The log odds of 1/2.
  CHECK(means.marker_mean(1, 1).slope == means.marker_mean(2, 2).slope);
  CHECK(means.marker_mean(0, 1).slope == means.marker_mean(2, 0).slope);
}

TEST_CASE("the spread of the propensities is learned, and their scores agree with quadrature") {
  for (const double sigma : {0.0, 0.3, 0.8}) {
    RandomStream random(1, "test");
    std::vector<float> degrees(3000);
    for (float& degree : degrees) {
      for (double left = 20 * std::exp(sigma * random.normal()); (left -= random.exponential()) > 0;)
        ++degree;
    }
    Propensities propensities(degrees);
    for (int position = 0; position < degrees.size(); ++position) propensities.expose(position, 20);
    for (int step = 0; step < 10; ++step) propensities.fit();
    const double variance = propensities.variance();
    CHECK(std::abs(variance - sigma * sigma) < 0.005 + 0.1 * sigma * sigma);

    const auto integral = [&](double exposure) {
      double sum = 0;
      for (int step = -600; step <= 600; ++step) {
        const double z = step / 100.0, u = z * std::sqrt(variance);
        sum += std::exp(degrees[0] * u - exposure * std::exp(u) - z * z / 2);
      }
      return std::log(sum);
    };
    CHECK(std::abs(propensities.scores(0, Quad{} + 26.0F, 20)[0] - (integral(26) - integral(20))) < 0.05);
  }
}

TEST_CASE("the plain blockmodel scores a node as the Bernoulli law does, in a dense graph too") {
  Blockmodel model{.sizes = {{400, 300}}, .P = Matrix(2, 2, 0.8), .M = Matrix(2, 0)};
  model.P(0, 0) = model.P(1, 1) = 0.95;
  const Sample sample = sample_network(model, 1);
  const Observations observations(sample.network);
  const auto term = edge_term(observations, model.communities(), sample.labels, {Degrees::even});
  RandomStream random(1, "test");
  term->draw_parameters(random);
  const SparseMatrix& adjacency = sample.network.adjacency;
  for (const int node : {0, 1, 2}) {
    std::array<double, 2> edges{};
    for (auto entry = adjacency.offsets[node]; entry < adjacency.offsets[node + 1]; ++entry)
      ++edges[sample.labels[adjacency.indices[entry]]];
    const double exact = (edges[1] - edges[0]) * std::log(0.95 / 0.8) +
                         ((300 - edges[1]) - (399 - edges[0])) * std::log(0.05 / 0.2);
    CHECK(relative_scores(*term, {node, 0, node, 0}, 2)[1] == doctest::Approx(exact).epsilon(0.05));
  }
}

TEST_CASE("a term for edges or weights, after many moves, scores like a new one") {
  for (int seed = 0; seed < 40; ++seed) {
    const Network network = testing::awkward_network(seed, 60, 0);
    const Observations observations(network);
    const Model model{std::array{Degrees::even, Degrees::given, Degrees::weighted}[seed / 2 % 3]};
    const std::vector<int> communities(network.type_count(), 2 + seed % 5);
    Labels labels(network.node_count());
    const auto make_term = [&] {
      if (seed % 5 == 0 && !observations.edges.weights.empty())
        return weight_term(observations, communities, labels, model);
      return model.takes_degrees_as_given() ? amount_term(observations, communities, labels, model)
                                            : edge_term(observations, communities, labels, model);
    };
    const auto moved = make_term();
    RandomStream random(seed, "moves");
    for (int move = 0; move < 300; ++move) {
      const int node = random.below(network.node_count()), to = random.below(communities[0]);
      relative_scores(*moved, {node, network.types[node], 0, labels[node]}, communities[0]);
      moved->move({node, network.types[node], 0, labels[node]}, to);
      labels[node] = to;
    }
    const auto fresh = make_term();
    for (Term* term : {moved.get(), fresh.get()}) {
      RandomStream same(seed, "parameters");
      term->draw_parameters(same);
    }
    for (int node = 0; node < network.node_count(); ++node) {
      const Visit visit{node, network.types[node], 0, labels[node]};
      const auto seen = relative_scores(*moved, visit, communities[0]);
      const auto expected = relative_scores(*fresh, visit, communities[0]);
      for (int community = 0; community < communities[0]; ++community) {
        REQUIRE(seen[community] == doctest::Approx(expected[community]).epsilon(1e-3));
      }
    }
  }
}

TEST_CASE("a node without an edge has the same score from the graph in every community") {
  Sample sample = testing::planted(3, 30, 8, 1);
  std::vector<Edge> edges = testing::edge_list(sample.network);
  for (Edge& edge : edges) edge.weight = 1 + edge.source % 3;
  const Network network = testing::graph_of(91, edges);
  sample.labels.push_back(0);
  const Observations observations(network);
  for (const Degrees degrees : {Degrees::even, Degrees::modelled, Degrees::given, Degrees::weighted}) {
    RandomStream random(1, "test");
    for (const auto& term : graph_terms(observations, {3}, sample.labels, {degrees})) {
      term->draw_parameters(random);
      CHECK(relative_scores(*term, {90, 0, 90, 0}, 3) == std::vector<double>(3));
    }
  }
}

TEST_CASE("a bag of words scores a node on the words of the others") {
  const int nodes = 30, communities = 6, words = 9;
  RandomStream random(1, "test");
  CellRows bag;
  bag.columns = words;
  Labels labels;
  for (int node = 0; node < nodes; ++node) {
    labels.push_back(random.below(communities));
    for (int word = node % 3; word < words; word += 1 + random.below(3)) {
      bag.cells.push_back({word, random.below(2) == 0 ? 1.0F : 0.5F});
    }
    bag.end_row();
  }
  const auto term = trusted(bag_term(bag, communities, labels), 0.5, std::array{communities});
  term->move({3, 0, 3, labels[3]}, (labels[3] + 4) % communities);
  labels[3] = (labels[3] + 4) % communities;

  // The count of a word (of any, for −1) among the nodes that pass.
  const auto count = [&](int word, const auto& passes) {
    double sum = 0;
    for (int node = 0; node < nodes; ++node) {
      for (const ColumnValue& cell : bag.row(node))
        sum += passes(node) && (word < 0 || cell.column == word) ? cell.value : 0;
    }
    return sum;
  };
  const auto all = [](int) { return true; };
  for (int node = 0; node < nodes; ++node) {
    const double length = count(-1, [&](int other) { return other == node; });
    std::vector<double> expected;
    for (int community = 0; community < communities; ++community) {
      const auto peers = [&](int other) { return other != node && labels[other] == community; };
      double score = -length * std::log(words + count(-1, peers) + (length - 1) / 2);
      for (const ColumnValue& cell : bag.row(node)) {
        score += cell.value *
                 std::log(count(cell.column, peers) + words * count(cell.column, all) / count(-1, all));
      }
      expected.push_back(0.5 * score);
    }
    const auto seen = relative_scores(*term, {node, 0, node, labels[node]}, communities);
    for (int community = 0; community < communities; ++community) {
      CHECK(seen[community] == doctest::Approx(expected[community] - expected[0]).epsilon(1e-4));
    }
  }
}

TEST_CASE("each covariate gets its law from its values within a type") {
  const double missing = std::nan("");
  using Kind = CovariateColumn::Kind;
  Covariates covariates;
  covariates.columns = {{Kind::continuous, 0}, {Kind::continuous, 1}, {Kind::binary, 2},
                        {Kind::dummy, 3},      {Kind::dummy, 3},      {Kind::binary, 4}};
  const std::vector<double> values = {1, 5,       1, 1,       0,       missing,  //
                                      2, 9,       1, 0,       1,       missing,  //
                                      3, missing, 1, missing, missing, missing};
  covariates.values = Matrix(3, 6);
  std::copy(values.begin(), values.end(), covariates.values.data());
  const CovariateData data = read_covariates(covariates, std::vector{0, 1, 2});

  REQUIRE(data.columns.size() == 2);
  CHECK(data.columns[0].law == Law::bernoulli);
  CHECK(data.columns[0].count == 1);  // The constant column and the missing one are left out.
  CHECK(data.columns[0].row(0)[0] == 0);
  CHECK(data.columns[0].row(1)[0] == 1);
  CHECK(std::isnan(data.columns[0].row(2)[0]));
  CHECK(data.columns[1].law == Law::normal);
  CHECK(data.columns[1].row(2)[0] == doctest::Approx(std::sqrt(1.5)));
  REQUIRE(data.bags.size() == 1);
  CHECK(data.bags[0].rows.row(1)[0].column == 1);
  CHECK(data.bags[0].rows.row(2).empty());
}

TEST_CASE("words lose trust only if they come in runs") {
  Labels labels(600);
  std::fill(labels.begin() + 300, labels.end(), 1);
  const std::vector<int> communities = {2};
  const Network independent = documents(labels, false), topical = documents(labels, true);
  CHECK(measure_trust(Observations(independent), communities, labels, {}) == Trust{});
  // A loyalty of variance 1/48 gives 40 draws of variance 3/16 the design effect 1 + 39/9. The noise in the
  // estimated frequencies hides part of it.
  const double effect = 1 / measure_trust(Observations(topical), communities, labels, {}).text;
  CHECK(effect > 2.5);
  CHECK(effect < 1 + 39.0 / 9);
}

TEST_CASE("edges lose trust only if communities hide circles that lean to either side") {
  Blockmodel model{.sizes = {{150, 150, 150, 150}}, .P = Matrix(4, 4, 0.05), .M = Matrix(4, 0)};
  for (int block = 0; block < 4; ++block) model.P(block, block) = model.P(block, block ^ 1) = 0.2;
  const auto trust = [&] {
    Sample sample = sample_network(model, 1);
    for (int& label : sample.labels) label /= 2;
    return measure_trust(Observations(sample.network), std::vector{2}, sample.labels, {});
  };
  CHECK(trust() == Trust{});
  model.P(1, 2) = model.P(2, 1) = 0.25;
  CHECK(trust().edges < 0.5);
}

TEST_CASE("codes, outliers and heavy tails leave the rest of a column its spread") {
  RandomStream random(1, "test");
  std::vector<double> values(400);
  for (double& value : values) value = 40 + 10 * random.normal();
  const RobustScores plain = robust_scores(values);
  CHECK(plain.is_code.empty());
  CHECK(plain.scores[9] == doctest::Approx((values[9] - 40) / 10).epsilon(0.1));

  SUBCASE("a code at each end") {
    values[0] = values[1] = -999;
    values[2] = values[3] = 9999;
    const RobustScores coded = robust_scores(values);
    CHECK(std::isnan(coded.scores[0]));
    CHECK(std::vector(coded.is_code.begin(), coded.is_code.begin() + 5) == std::vector<float>{1, 1, 1, 1, 0});
  }
  SUBCASE("an outlier") {
    values[0] = 1e300;
  }
  SUBCASE("a heavy tail") {
    for (double& value : values) value = std::exp(value / 4);
  }
  const RobustScores robust = robust_scores(values);
  double squares = 0;
  for (int at = 4; at < values.size(); ++at)
    squares += std::pow(robust.scores[at] - plain.scores[at], 2) / values.size();
  CHECK(squares < 0.02);
}

TEST_CASE("uneven degrees have evidence only where they are") {
  Blockmodel model = to_blockmodel({});
  CHECK(Observations(sample_network(model, 1).network).edges.degree_evidence < 3);
  model.degree_spread = 0.3;
  CHECK(Observations(sample_network(model, 1).network).edges.degree_evidence > 100);
}
