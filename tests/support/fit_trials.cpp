#include "support/fit_trials.hpp"

#include <set>

#include "core/assignment.hpp"
#include "core/random.hpp"
#include "likelihood/model/blocks.hpp"
#include "support/refined.hpp"

namespace hetcov::testing {
namespace {

Blockmodel three_planted(double mean_degree, double out_in) {
  Blockmodel model{.sizes = {{400, 300, 200}}, .P = Matrix(3, 3, out_in), .M = Matrix(3, 0)};
  for (int block = 0; block < 3; ++block) model.P(block, block) = 1;
  scale_to_mean_degree(model, mean_degree);
  return model;
}

}  // namespace

std::vector<NamedModel> trial_models() {
  Blockmodel hubs = three_planted(14, 0.15), gaussian = three_planted(8, 0.2),
             directed = three_planted(7, 0.2);
  hubs.degree_spread = 0.8;
  gaussian.covariates = CovariateLaw::gaussian;
  gaussian.M = Matrix(3, 3);
  for (int block = 0; block < 3; ++block) gaussian.M(block, block) = 1.2;
  gaussian.noise_covariates = 10;
  directed.directed = true;
  directed.P(0, 1) *= 2;
  return {{"paper", to_blockmodel({})},
          {"sparse", three_planted(10, 0.15)},
          {"hubs", hubs},
          {"gaussian", gaussian},
          {"directed", directed}};
}

double rates_covered(const Blockmodel& truth, const Sample& sample, const FittedModel& fit) {
  const Blocks blocks(fit.communities);
  const std::vector<int> real = blocks.of_nodes(sample.network.types, sample.labels),
                         found = blocks.of_nodes(sample.network.types, fit.clustering.labels);
  Matrix overlap(blocks.count(), blocks.count());
  for (int node = 0; node < real.size(); ++node) ++overlap(real[node], found[node]);
  const std::vector<int> match = best_assignment(overlap);
  double held = 0, all = 0;
  for (int a = 0; a < blocks.count(); ++a) {
    for (int b = truth.directed ? 0 : a; b < blocks.count(); ++b, ++all) {
      const double rate = truth.P(a, b);
      held +=
          fit.rate_low[0](match[a], match[b]) <= rate && rate <= fit.rate_high[0](match[a], match[b]) ? 1 : 0;
    }
  }
  return held / all;
}

double mean_error(const Blockmodel& model, const std::string& name, int networks, std::uint64_t seed) {
  const Method method = find_method(name);
  double error = 0;
  for (int network = 0; network < networks; ++network) {
    const Sample sample = sample_network(model, mix_seed(seed, network));
    const Clustering found = method.yardstick
                                 ? method.yardstick(model, sample, seed)
                                 : method.cluster(Problem(sample.network, model.communities(), seed), {});
    error += share_wrong(sample, found.labels) / networks;
  }
  return error;
}

std::vector<std::string> alarms(const Network& network, const FittedModel& fit) {
  std::vector<std::string> names;
  for (const CheckedStatistic& statistic : check_fit(network, fit)) {
    if (!statistic.finding.empty()) names.push_back(statistic.name);
  }
  return names;
}

Network with_triangles(Network network, int count, std::uint64_t seed) {
  const SparseMatrix& adjacency = network.adjacency;
  std::vector<Edge> edges = edge_list(network);
  std::set<std::pair<int, int>> joined;
  for (const Edge& edge : edges) joined.emplace(edge.source, edge.target);
  RandomStream random(seed, "triangles");
  for (int triangle = 0; triangle < count; ++triangle) {
    const std::array corners = {random.below(adjacency.rows()), random.below(adjacency.rows()),
                                random.below(adjacency.rows())};
    for (const int one : corners) {
      for (const int other : corners) {
        if (one > other && joined.emplace(one, other).second) edges.push_back({one, other});
      }
    }
  }
  network.adjacency = adjacency_from_edges(adjacency.rows(), edges);
  return network;
}

}  // namespace hetcov::testing
