#include <doctest/doctest.h>

#include <cmath>
#include <hetcov/core/error.hpp>
#include <numeric>

#include "core/each.hpp"
#include "core/random.hpp"
#include "network/snapshots.hpp"
#include "support/fit_trials.hpp"
#include "support/networks.hpp"
#include "support/refined.hpp"

using namespace hetcov;
using namespace hetcov::testing;

namespace {

/// The class of every tenth node, where its community has one.
Labels tenth_known(const Sample& sample, const std::vector<int>& class_of) {
  Labels known(sample.labels.size(), -1);
  for (int node = 0; node < known.size(); node += 10) known[node] = class_of[sample.labels[node]];
  return known;
}

double share_in_class(const Sample& sample, const std::vector<int>& class_of, const FittedModel& fit) {
  double right = 0;
  for (int node = 0; node < sample.labels.size(); ++node)
    right += fit.cluster_classes[0][fit.clustering.labels[node]] == class_of[sample.labels[node]] ? 1 : 0;
  return right / sample.labels.size();
}

std::vector<PredictedEdge> missing_pairs(const Network& network) {
  const SparseMatrix& arcs = network.directed ? network.layers[0] : network.adjacency;
  std::vector<PredictedEdge> pairs;
  const std::vector<int> nodes = nodes_by_time(network).back();
  for (const int source : nodes) {
    const auto first = arcs.indices.begin() + arcs.offsets[source],
               last = arcs.indices.begin() + arcs.offsets[source + 1];
    for (const int target : nodes) {
      if ((network.directed ? source != target : source < target) && std::find(first, last, target) == last)
        pairs.push_back({source, target});
    }
  }
  return pairs;
}

Blockmodel two_small_types() {
  Blockmodel model = to_blockmodel({.n = 120, .K = 2, .p1 = 0.03, .p2 = 0, .p3 = 0.05, .r1 = 0.2, .r2 = 0});
  model.degree_spread = 0.5;
  return model;
}

}  // namespace

TEST_CASE("a fit has the clusters of refined, and a membership that agrees with them") {
  const Sample sample = sample_network(to_blockmodel({}), 3);
  const FittedModel fit = fit_blockmodel(Problem(sample.network, {3, 3}));
  CHECK(fit.clustering.labels == refine(sample.network, {3, 3}).labels);
  CHECK(fit.log_evidence > 100);
  const SparseMatrix& membership = fit.membership;
  for (int node = 0; node < membership.rows(); ++node) {
    const auto first = membership.values.begin() + membership.offsets[node],
               last = membership.values.begin() + membership.offsets[node + 1];
    const auto top = std::max_element(first, last);
    REQUIRE(std::accumulate(first, last, 0.0) == doctest::Approx(1).epsilon(1e-4));
    REQUIRE(membership.indices[top - membership.values.begin()] == fit.clustering.labels[node]);
    REQUIRE(*top == doctest::Approx(fit.clustering.confidence[node]));
  }
}

TEST_CASE("known classes say which of two partitions is meant, though it is the weaker") {
  // Blocks 0 and 1 against 2 and 3 is the strong division; 0 and 2 against 1 and 3 the weak one.
  Blockmodel model{.sizes = {{150, 150, 150, 150}}, .P = Matrix(4, 4), .M = Matrix(4, 0)};
  for (int a = 0; a < 4; ++a) {
    for (int b = 0; b < 4; ++b) model.P(a, b) = 0.004 * (a / 2 == b / 2 ? 8 : 1) * (a % 2 == b % 2 ? 4 : 1);
  }
  const Sample sample = sample_network(model, 1);
  for (const std::vector<int>& class_of : {std::vector{7, 7, 3, 3}, std::vector{7, 3, 7, 3}}) {
    const FittedModel fit = fit_blockmodel(Problem(sample.network, {2}), {}, tenth_known(sample, class_of));
    CHECK(share_in_class(sample, class_of, fit) > 0.97);
  }
}

TEST_CASE("a class may be several communities, and a community may be of no class") {
  const Sample sample = planted(5, 120, 12, 4);
  const std::vector<int> class_of = {0, 0, 1, 2, -1};
  const Labels known = tenth_known(sample, class_of);
  const KChoice choice = choose_k_given_classes(sample.network, known);
  REQUIRE(choice.communities == std::vector{4});
  CHECK(share_in_class(sample, class_of, fit_blockmodel(Problem(sample.network, {4}), {}, known)) > 0.97);
  CHECK(choose_k_given_classes(sample.network, tenth_known(sample, {0, 0, 1, 2, 2})).communities ==
        std::vector{3});
  CHECK_THROWS_WITH_AS(fit_blockmodel(Problem(sample.network, {2}), {}, known),
                       "type 1 has 3 known classes, so K cannot be 2", InputError);
}

TEST_CASE("a wrong known label is kept, and is the least plausible") {
  const Sample sample = planted(3, 100, 14, 3);
  Labels known = tenth_known(sample, {0, 1, 2});
  known[5] = 2;
  const FittedModel fit = fit_blockmodel(Problem(sample.network, {3}), {}, known);
  CHECK(fit.cluster_classes[0][fit.clustering.labels[5]] == 2);
  CHECK(fit.plausibility[5] < 0.05);
  for (int node = 0; node < known.size(); node += 10) CHECK(fit.plausibility[node] > 0.5);
  CHECK(std::isnan(fit.plausibility[1]));
}

TEST_CASE("the likeliest missing edges are those that a visit to every pair finds") {
  Blockmodel model = two_small_types();
  SUBCASE("undirected") {}
  SUBCASE("directed") {
    model.directed = true;
  }
  SUBCASE("over time") {
    model.snapshots = 2;
  }
  const Sample sample = sample_network(model, 2);
  const FittedModel fit = fit_blockmodel(Problem(sample.network, {2, 2}));
  std::vector<PredictedEdge> all = missing_pairs(sample.network);
  predict_edges(sample.network, fit, all);
  std::ranges::sort(all, std::greater(), &PredictedEdge::probability);
  const std::vector<PredictedEdge> top = likeliest_missing_edges(sample.network, fit, 30);
  REQUIRE(top.size() == 30);
  for (int rank = 0; rank < top.size(); ++rank)
    CHECK(top[rank].probability == doctest::Approx(all[rank].probability));
  // The second type has no edges within, and only those pairs are impossible.
  const auto possible =
      std::ranges::count_if(all, [](const PredictedEdge& pair) { return pair.probability > 0; });
  CHECK(all.size() - possible == 60 * 59 / (model.directed ? 1 : 2));
  CHECK(likeliest_missing_edges(sample.network, fit, 100'000).size() == possible);
}

TEST_CASE("the probabilities of pairs are those of the true model") {
  Blockmodel model{.sizes = {{100, 100}}, .P = Matrix(2, 2, 0.05), .M = Matrix(2, 0)};
  model.P(0, 0) = 0.7, model.P(1, 1) = 0.3;
  const Sample sample = sample_network(model, 1);
  const FittedModel fit = fit_blockmodel(Problem(sample.network, {2}));
  std::vector<PredictedEdge> pairs = {{0, 1}, {150, 160}, {3, 170}, {170, 3}, {4, 4}};
  predict_edges(sample.network, fit, pairs);
  for (int at = 0; at < 3; ++at) {
    const double truth = model.P(sample.labels[pairs[at].source], sample.labels[pairs[at].target]);
    CHECK(std::abs(pairs[at].probability / truth - 1) < 0.1);
  }
  CHECK(pairs[3].probability == pairs[2].probability);
  CHECK(pairs[4].probability == 0);
  pairs[0].target = 200;
  CHECK_THROWS_AS(predict_edges(sample.network, fit, pairs), InputError);
  const Sample other = planted(2, 20, 5, 1);
  CHECK_THROWS_WITH_AS(likeliest_missing_edges(other.network, fit, 1), "the fit is of another network",
                       InputError);
}

TEST_CASE("new nodes join the clusters of their communities") {
  Sample sample = planted(3, 100, 14, 3);
  // Every tenth node comes last, and is left out of the fit.
  std::vector<int> order = first_numbers(300), place(300);
  std::ranges::stable_partition(order, [](int node) { return node % 10 != 9; });
  for (int at = 0; at < 300; ++at) place[order[at]] = at;
  std::vector<Edge> edges = edge_list(sample.network);
  for (Edge& edge : edges) edge = {place[edge.source], place[edge.target]};
  const Network extended = graph_of(300, edges), fitted = subnetwork(extended, first_numbers(270));
  const Labels truth = picked(sample.labels, order);
  Labels known;
  SUBCASE("without classes") {}
  SUBCASE("with classes") {
    known = each(first_numbers(270), [&](int node) { return node % 5 == 0 ? truth[node] : -1; });
  }
  const FittedModel fit = fit_blockmodel(Problem(fitted, {3}), {}, known);
  const Matrix chances = place_new_nodes(extended, fit);
  REQUIRE(chances.rows() == 30);
  for (int row = 0; row < 30; ++row) CHECK(chances(row, fit.clustering.labels[90 * truth[270 + row]]) > 0.9);
}

TEST_CASE("a fit has the laws of the weights, covariates and words that made its network") {
  Blockmodel model{.sizes = {{400, 400}}, .P = Matrix(2, 2, 0.004), .M = Matrix(2, 0)};
  model.P(0, 0) = model.P(1, 1) = 0.04;
  model.weights = {{Matrix(2, 2, 1.0), 0.5}};
  model.weights[0].log_means(1, 1) = 2;
  model.words = Matrix(2, 30, 0.1);
  model.words(0, 0) = 0.7;
  using Column = CovariateColumn::Kind;
  using Kind = VariableLaw::Kind;
  model.columns = {{Column::binary, 0}, {Column::dummy, 1}, {Column::dummy, 1}, {Column::continuous, 2}};
  model.variables = {{Kind::two_valued, 0, 0, Matrix(2, 1, 0.2), 1, 0.25, {0, 1}, {}},
                     {Kind::categorical, 0, 1, Matrix(2, 2, 0.5), 1, 0, {}, {}},
                     {Kind::normal, 0, 3, Matrix(2, 1), 1, 0, {100, 110}, {0, 1}}};
  model.variables[0].means(1, 0) = 0.8;
  model.variables[1].means(0, 0) = 0.9, model.variables[1].means(0, 1) = 0.1;
  model.variables[2].means(1, 0) = 2;
  const Sample sample = sample_network(model, 4);
  const Blockmodel found = fit_blockmodel(Problem(sample.network, {2})).parameters;

  const auto near = [](double value, double wanted, double within) {
    return std::abs(value - wanted) < within;
  };
  CHECK(found.block_degrees.empty());
  CHECK(near(found.weights[0].log_means(1, 1), 2, 0.05));
  CHECK(near(found.weights[0].log_sd, 0.5, 0.02));
  CHECK(near(found.words(0, 0), 0.7, 0.07));
  CHECK(near(found.words(0, 1), found.words(1, 1), 0.01));
  CHECK(near(found.variables[0].means(1, 0), 0.8, 0.07));
  CHECK(near(found.variables[0].missing, 0.25, 0.05));
  CHECK(near(found.variables[1].means(0, 0), 0.9, 0.05));
  const Sample again = sample_network(found, 5);
  double means[2] = {};
  for (int node = 0; node < 800; ++node)
    means[again.labels[node]] += again.network.covariates.values(node, 3) / 400;
  CHECK(near(means[0], 100, 2.5));
  CHECK(near(means[1], 120, 2.5));
}

TEST_CASE("awkward networks have fits that can be sampled and checked") {
  for (std::uint64_t seed = 0; seed < 25; ++seed) {
    CAPTURE(seed);
    const Network network = awkward_network(seed, 30, 3);
    const auto communities =
        each<int>(nodes_by_type(network), [](const auto& nodes) { return std::min<int>(nodes.size(), 3); });
    const FittedModel fit = fit_blockmodel(Problem(network, communities));
    CHECK(sample_network(fit.parameters, 1).network.node_count() == network.node_count());
    for (const CheckedStatistic& statistic : check_fit(network, fit, 20))
      CHECK(std::isfinite(statistic.observed));
    for (const PredictedEdge& edge : likeliest_missing_edges(network, fit, 5))
      CHECK((edge.probability > 0 && edge.probability <= 1));
  }
}

TEST_CASE("fits of simulated networks cover the rates, repeat the errors and pass the check" *
          doctest::test_suite("accuracy")) {
  double covered = 0;
  int false_alarms = 0, fits = 0;
  for (const auto& [name, model] : trial_models()) {
    CAPTURE(name);
    double difference = 0;
    for (std::uint64_t seed = 1; seed <= 4; ++seed, ++fits) {
      const Sample sample = sample_network(model, seed);
      const FittedModel fit = fit_blockmodel(Problem(sample.network, model.communities()));
      covered += rates_covered(model, sample, fit);
      false_alarms += alarms(sample.network, fit).empty() ? 0 : 1;
      difference += (mean_error(fit.parameters, "bayes", 1, seed) - mean_error(model, "bayes", 1, seed)) / 4;
    }
    CHECK(std::abs(difference) < 0.015);
  }
  CHECK(covered / fits > 0.9);
  CHECK(false_alarms <= fits / 10);
}

TEST_CASE("the check finds planted triangles, and a K that is one too small" *
          doctest::test_suite("accuracy")) {
  const Sample sample = planted(3, 200, 10, 3);
  const Network closed = with_triangles(sample.network, 130, 1);
  CHECK(mentions(alarms(closed, fit_blockmodel(Problem(closed, {3}))), "triangles"));
  CHECK(mentions(alarms(sample.network, fit_blockmodel(Problem(sample.network, {2}))), "residual"));
}
