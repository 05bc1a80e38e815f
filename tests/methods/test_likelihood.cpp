// The parts of the likelihood, each against a plain formula.
#include <doctest/doctest.h>

#include <cmath>

#include "methods/likelihood/design_effect.hpp"
#include "methods/likelihood/draws.hpp"
#include "methods/likelihood/term.hpp"
#include "support/networks.hpp"

using namespace hetcov;

namespace {

/// The score of each community less that of community 0.
std::vector<double> relative_scores(const Term& term, const Visit& visit, int communities) {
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

TEST_CASE("two means are tied as often as their posterior says") {
  const MeanTally prior{1, 2}, one{12, 40}, other{19, 40};
  for (const Law law : {Law::bernoulli, Law::poisson, Law::normal}) {
    const double apart = log_marginal(law, prior, one) + log_marginal(law, prior, other);
    const double expected = 1 / (1 + std::exp(apart - log_marginal(law, prior, {31, 80})));
    TiedMeans means(law, prior, 2);
    means.data(0) = one;
    means.data(1) = other;
    RandomStream random(1, "test");
    double tied = 0;
    const int draws = 20'000;
    for (int draw = 0; draw < draws; ++draw) {
      means.draw_ties(random);
      if (means.mean(0).slope == means.mean(1).slope) tied += 1.0 / draws;
    }
    CHECK(std::abs(tied - expected) < 0.02);
  }
}

TEST_CASE("a term for edges or weights, after many moves, scores like a new one") {
  for (int seed = 0; seed < 40; ++seed) {
    const Network network = testing::awkward_network(seed, 60, 0);
    const Observations observations(network);
    const EdgeModel model = seed % 2 == 0 ? EdgeModel::bernoulli : EdgeModel::degree_corrected;
    const std::vector<int> communities(network.type_count(), 2 + seed % 5);
    Labels labels(network.node_count());
    const auto make_term = [&] {
      return seed % 3 > 0 && !observations.edges.weights.empty()
                 ? weight_term(observations, communities, labels)
                 : edge_term(observations, communities, labels, model);
    };
    const auto moved = make_term();
    RandomStream random(seed, "moves");
    for (int move = 0; move < 300; ++move) {
      const int node = random.below(network.node_count()), to = random.below(communities[0]);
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
  const auto term = bag_term(bag, communities, labels, 0.5);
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
  CHECK(data.columns[0].count() == 1);  // The constant column and the missing one are left out.
  CHECK(data.columns[0].rows.row(0).empty());
  CHECK(data.columns[0].rows.row(1)[0].column == 0);
  CHECK(data.columns[0].rows.row(2)[0].column == 1);
  CHECK(data.columns[1].law == Law::normal);
  CHECK(data.columns[1].rows.row(2)[0].value == doctest::Approx(std::sqrt(1.5)));
  REQUIRE(data.bags.size() == 1);
  CHECK(data.bags[0].row(1)[0].column == 1);
  CHECK(data.bags[0].row(2).empty());
}

TEST_CASE("words are tempered only if they come in runs") {
  Labels labels(600);
  std::fill(labels.begin() + 300, labels.end(), 1);
  const std::vector<int> communities = {2};
  const Network independent = documents(labels, false), topical = documents(labels, true);
  CHECK_FALSE(Tempering(Observations(independent), communities, labels).applies());
  // A loyalty of variance 1/48 gives 40 draws of variance 3/16 the design effect 1 + 39/9. The noise in the
  // estimated frequencies hides part of it.
  const double effect = 1 / Tempering(Observations(topical), communities, labels).factor(0, 0);
  CHECK(effect > 2.5);
  CHECK(effect < 1 + 39.0 / 9);
}

TEST_CASE("uneven degrees have evidence only where they are") {
  Blockmodel model = to_blockmodel({});
  CHECK(Observations(sample_network(model, 1).network).edges.degree_evidence < 3);
  model.degree_spread = 0.3;
  CHECK(Observations(sample_network(model, 1).network).edges.degree_evidence > 100);
}
