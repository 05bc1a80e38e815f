// The chain against sums over every labelling of a tiny network.
#include <doctest/doctest.h>

#include <bit>
#include <cmath>

#include "likelihood/fit/chain.hpp"
#include "support/refined.hpp"

using namespace hetcov;

namespace {

constexpr int tiny_nodes = 16;

/// log p(data, labels), with the parameters integrated out. The terms' own tests hold it to plain formulas.
double log_joint(const Observations& observations, const Labels& labels, const Model& model) {
  std::vector<std::unique_ptr<Term>> terms = graph_terms(observations, {2}, labels, model);
  terms.push_back(share_term(2, labels, false, 1));
  for (const ColumnData& data : observations.covariates[0].columns)
    terms.push_back(column_term(data, 2, labels, false));
  RandomStream random(1, "unused draws");
  double sum = 0;
  for (const auto& term : terms) sum += term->draw_prior(random);
  return sum;
}

struct Enumeration {
  double log_evidence = 0;
  std::vector<double> in_second = std::vector<double>(tiny_nodes);
};

/// A labelling and its opposite are one partition, which is numbered to agree best with the reference.
Enumeration enumerated(const Observations& observations, const Labels& reference, const Model& model) {
  Enumeration exact;
  const double scale = log_joint(observations, reference, model);
  double total = 0;
  for (unsigned moved = 0; moved < 1U << tiny_nodes; ++moved) {
    if (2 * std::popcount(moved) + static_cast<int>(moved & 1U) > tiny_nodes) continue;
    Labels labels = reference;
    for (int node = 0; node < tiny_nodes; ++node) labels[node] ^= static_cast<int>(moved >> node & 1U);
    const double joint = std::exp(log_joint(observations, labels, model) - scale);
    total += joint;
    for (int node = 0; node < tiny_nodes; ++node) exact.in_second[node] += joint * labels[node];
  }
  for (double& share : exact.in_second) share /= total;
  exact.log_evidence = scale + std::log(2 * total);
  return exact;
}

}  // namespace

TEST_CASE("the chain's evidence and marginals agree with exact enumeration") {
  // Two groups of seven, and two nodes between them. They are no cliques, whose rate has no bound: the
  // term for even degrees then only approximates the Bernoulli law.
  Sample sample = testing::planted(2, tiny_nodes / 2, tiny_nodes / 2.0, 0);
  std::vector<Edge> edges = testing::edge_list(sample.network);
  std::erase_if(edges, [](const Edge& edge) {
    return edge.target == 0 || edge.source == 15 || (edge.source + edge.target) % 4 == 3;
  });
  edges.insert(edges.end(), {{0, 1}, {0, 2}, {0, 8}, {15, 3}, {15, 9}, {4, 10}});
  Model model{Degrees::given};
  RandomStream random(1, "tiny");
  SUBCASE("with degrees given") {}
  SUBCASE("with even degrees") {
    model.degrees = Degrees::even;
  }
  SUBCASE("with assortative rates") {
    model.pattern = Pattern::assortative;
  }
  SUBCASE("with weights") {
    model.degrees = Degrees::weighted;
    for (Edge& edge : edges) edge.weight = 1 + random.uniform();
  }
  SUBCASE("with columns") {
    testing::set_columns(sample.network, 3, CovariateColumn::Kind::continuous,
                         [&](int, int node) { return random.normal() + 0.7 * sample.labels[node]; });
  }
  sample.network.adjacency = adjacency_from_edges(tiny_nodes, edges);
  const Observations observations(sample.network);
  const Enumeration exact = enumerated(observations, sample.labels, model);

  Chain chain(observations, {{2}, sample.labels}, model, {}, RandomStream(1, "chain"));
  chain.run(5);
  Marginals pooled = chain.marginals();
  constexpr int stretches = 200;
  double log_evidence = 0;
  for (int stretch = 0; stretch < stretches; ++stretch) {
    chain.run(12);
    pooled.pool(chain.marginals());
    log_evidence += chain.log_evidence() / stretches;
  }
  CHECK(std::abs(log_evidence - exact.log_evidence) < 0.5);
  const std::vector<double> in_second = pooled.confidence(Labels(tiny_nodes, 1));
  for (int node = 0; node < tiny_nodes; ++node)
    CHECK(std::abs(in_second[node] - exact.in_second[node]) < 0.05);
  CHECK((exact.in_second[15] > 0.1 && exact.in_second[15] < 0.9));
}
