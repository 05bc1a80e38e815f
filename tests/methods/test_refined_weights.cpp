// `refined` on weighted networks.
#include <doctest/doctest.h>

#include <cmath>

#include "core/random.hpp"
#include "support/networks.hpp"
#include "support/refined.hpp"

using namespace hetcov;
using testing::edge_list;
using testing::mentions;
using testing::refine;
using testing::share_wrong;

TEST_CASE("refined finds communities that lie in the weights alone, on any scale") {
  Sample sample = sample_network(to_blockmodel({.r1 = 0, .r2 = 0, .r3 = 0, .d_cov = 0}), 1);
  for (const double scale : {1e-6, 1e6}) {
    RandomStream random(1, "weights");
    std::vector<Edge> edges = edge_list(sample.network);
    for (Edge& edge : edges) {
      edge.weight = scale * std::exp(random.normal()) *
                    (sample.labels[edge.source] == sample.labels[edge.target] ? 4 : 1);
    }
    sample.network.adjacency = adjacency_from_edges(250, edges);
    CHECK(share_wrong(sample, refine(sample.network, {3, 3}).labels) < 0.03);
  }
}

TEST_CASE("weights that only reflect the sizes of their ends mislead nothing") {
  Sample sample = sample_network(to_blockmodel({.r3 = 0.3}), 1);
  RandomStream random(1, "sizes");
  std::vector<double> sizes(250);
  for (double& size : sizes) size = std::exp(random.normal());
  std::vector<Edge> edges = edge_list(sample.network);
  for (Edge& edge : edges)
    edge.weight = sizes[edge.source] * sizes[edge.target] * std::exp(0.2 * random.normal());
  sample.network.adjacency = adjacency_from_edges(250, edges);
  CHECK(share_wrong(sample, refine(sample.network, {3, 3}).labels) < 0.03);
}

TEST_CASE("many weak ties do not outvote a few strong ones") {
  Sample sample = testing::planted(2, 100, 0, 0);
  RandomStream random(1, "weak ties");
  std::vector<Edge> edges;
  for (int node = 0; node < 200; ++node) {
    for (int other = 0; other < node; ++other) {
      if (random.uniform() < (sample.labels[node] == sample.labels[other] ? 0.08 : 0.005)) {
        edges.push_back({node, other, 20 + 20 * random.uniform()});
      } else if (node % 2 == other % 2 && random.uniform() < 0.3) {  // Another division, with more edges.
        edges.push_back({node, other, 0.1 + 0.1 * random.uniform()});
      }
    }
  }
  SUBCASE("as they are") {}
  SUBCASE("in another unit") {
    for (Edge& edge : edges) edge.weight *= 1e-7;
  }
  SUBCASE("beside one huge weight") {
    std::ranges::find(edges, 150, &Edge::source)->weight = 1e12;
  }
  sample.network.adjacency = adjacency_from_edges(200, edges);
  const Clustering found = refine(sample.network, {2});
  CHECK(share_wrong(sample, found.labels) < 0.02);
  CHECK(mentions(found.notes, "amounts of tie"));
}
