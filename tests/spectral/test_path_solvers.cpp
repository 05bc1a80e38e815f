// The tuned and Spectra solvers against the dense one, along whole α grids.
#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <numeric>

#include "core/instruction_set.hpp"
#include "core/random.hpp"
#include "spectral/alpha_grid.hpp"
#include "spectral/path_solver.hpp"
#include "support/networks.hpp"
#include "support/seeded.hpp"

using namespace hetcov;
using namespace hetcov::testing;

namespace {

std::vector<Embedding> traced(PathSolver& solver, const std::vector<double>& alphas, int nodes) {
  NodeGroups everyone(1, std::vector<int>(nodes));
  std::iota(everyone[0].begin(), everyone[0].end(), 0);
  std::vector<Embedding> path(alphas.size());
  solver.trace(alphas, everyone, [&](int index, Embedding embedding) { path[index] = std::move(embedding); });
  return path;
}

// ‖UUᵀ − VVᵀ‖ in Frobenius norm, over the first k columns: √2 times what is left of V outside U's span.
double subspace_distance(const Points& U, const Points& V, int k) {
  const auto column = [](const Points& points, int j) {
    std::vector<double> values(points.count());
    for (int node = 0; node < points.count(); ++node) values[node] = points(node, j);
    return values;
  };
  std::vector<std::vector<double>> basis(k);
  for (int j = 0; j < k; ++j) basis[j] = column(U, j);
  double sum = 0;
  for (int j = 0; j < k; ++j) {
    std::vector<double> v = column(V, j);
    for (const std::vector<double>& u : basis) {
      const double overlap = std::inner_product(u.data(), u.data() + u.size(), v.data(), 0.0);
      for (std::size_t node = 0; node < v.size(); ++node) v[node] -= overlap * u[node];
    }
    sum += std::inner_product(v.data(), v.data() + v.size(), v.data(), 0.0);
  }
  return std::sqrt(2 * sum);
}

// The first way in which a solver departs from the dense one, or nothing.
std::string departure(const Network& network, int k, const ClusteringOptions& options) {
  const int n = network.node_count();
  const CovariateTerm X(covariate_matrix(network));
  const LinearOperator G = graph_term(network.adjacency, options);
  const LeadingEigenpairs spectrum = leading_eigenpairs(G, k);
  const auto solver =
      options.solver == Solver::spectra ? spectra_solver(G, X, k) : tuned_solver(G, spectrum, X, k);
  const auto dense = dense_solver(network.adjacency, options, X, k);
  const std::string context = fmt::format("n = {}, k = {}, R = {}: ", n, k, X.width());

  std::vector<std::string> warnings;
  const auto alphas =
      alpha_grid(dense->graph_eigenvalues(), dense->covariate_eigenvalues(), k, options, warnings);
  const auto own =
      alpha_grid(solver->graph_eigenvalues(), solver->covariate_eigenvalues(), k, options, warnings);
  if (own.size() != alphas.size() || std::abs(own.front() - alphas.front()) > 1e-3 * alphas.front() ||
      std::abs(own.back() - alphas.back()) > 1e-6 * alphas.back()) {
    return context + fmt::format("α spans {} to {}, not {} to {}", own.front(), own.back(), alphas.front(),
                                 alphas.back());
  }
  const auto found = traced(*solver, alphas, n);
  const auto wanted = traced(*dense_solver(network.adjacency, options, X, std::min(k + 1, n)), alphas, n);
  for (std::size_t at = 0; at < alphas.size(); ++at) {
    const std::vector<double>& values = wanted[at].eigenvalues;
    for (int j = 0; j < k; ++j) {
      if (std::abs(found[at].eigenvalues[j] - values[j]) <=
          1e-6 * std::abs(values[j]) + 1e-10 * values[0] + 1e-15)
        continue;
      return context +
             fmt::format("eigenvalue {} at α {} is {}, not {}", j, at, found[at].eigenvalues[j], values[j]);
    }
    // Davis and Kahan's bound for residuals of 1e-6·λ, and single precision.
    const double gap = k < n ? values[k - 1] - values[k] : INFINITY;
    const double allowed =
        1e-5 + 2e-6 * std::sqrt(k) * std::max(std::abs(values[k - 1]), 1e-4 * values[0]) / gap;
    const double distance = subspace_distance(found[at].groups[0], wanted[at].groups[0], k);
    if (gap > 1e-12 && !(distance <= allowed))
      return context + fmt::format("the subspace at α {} is {} away, over {}", at, distance, allowed);
  }
  for (const std::string& warning : solver->warnings) {
    if (warning == unconverged_warning) return context + warning;
  }
  return {};
}

std::string awkward_departure(std::uint64_t seed, Solver solver, int least_covariates, int most_covariates) {
  RandomStream random(seed, "test");
  const Network network =
      awkward_network(seed, 90, least_covariates + random.below(most_covariates - least_covariates + 1));
  ClusteringOptions options;
  options.solver = solver;
  options.alpha_points = 1 + random.below(12);
  if (random.below(4) == 0) options.graph_operator = GraphOperator::assortative;
  if (random.below(4) == 0) options.tau = random.below(3);
  return departure(network, 1 + random.below(std::min(8, network.node_count())), options);
}

// The paper's model at mean degree 20, whose communities lie within the noise if r3 is below 0.29.
Blockmodel sparse_model(double r3) {
  Blockmodel model = to_blockmodel({.n = 4200, .r3 = r3});
  scale_to_mean_degree(model, 20);
  return model;
}

LeadingEigenpairs pairs_in_noise(const Network& network, int count, const ClusteringOptions& options = {}) {
  return leading_eigenpairs_in_noise(graph_term(network.adjacency, options), count,
                                     graph_noise(network.adjacency, options));
}

}  // namespace

TEST_CASE("the tuned path follows the dense solver on the paper's model, under every instruction set") {
  const Network network = sample_network(to_blockmodel({.n = 130}), 1).network;
  for_each_instruction_set([&] {
    INFO(instruction_set());
    CHECK(departure(network, 6, {}) == "");
  });
}

TEST_CASE("the tuned path follows the dense solver where the basis is far smaller than the network") {
  Blockmodel model = to_blockmodel({.n = 400, .r3 = 0.05});
  ClusteringOptions options;
  options.alpha_points = 5;
  CHECK(departure(sample_network(model, 2).network, 6, options) == "");
  model.noise_covariates = 60;
  CHECK(departure(sample_network(model, 3).network, 6, options) == "");
}

TEST_CASE("solvers follow the dense solver on awkward networks") {
  CHECK(holds_for_seeds("narrow X",
                        [](auto seed) { return awkward_departure(seed, Solver::automatic, 0, 9); }));
  CHECK(holds_for_seeds("wide X",
                        [](auto seed) { return awkward_departure(seed, Solver::automatic, 35, 120); }));
  CHECK(holds_for_seeds("Spectra", [](auto seed) { return awkward_departure(seed, Solver::spectra, 0, 9); }));
}

TEST_CASE("a second copy of an eigenvalue is found although part of it lies in a rough Ritz vector") {
  CHECK(awkward_departure(4951694757089926191, Solver::automatic, 0, 9) == "");
}

TEST_CASE("repeated eigenvalues, one covariate and an empty graph give the dense solver's values") {
  Network rank_one = graph_of(30, {});
  add_covariate(rank_one, std::vector<double>(30, 1));
  const Network components = copies_of(sample_network(to_blockmodel({.n = 70}), 1).network, 3);
  for (const Solver solver : {Solver::automatic, Solver::spectra}) {
    ClusteringOptions options;
    options.solver = solver;
    options.alpha_points = 3;
    for (const Network& network : {cycle(20), components, rank_one, graph_of(30, {}), complete_graph(25)}) {
      for (const int k : {1, 3, 4}) CHECK(departure(network, k, options) == "");
    }
  }
}

TEST_CASE("a long cycle has the eigenvalues cos(2πj/n), each twice") {
  const Network network = cycle(300);
  ClusteringOptions options;
  options.graph_operator = GraphOperator::assortative;
  options.tau = 0;
  const LeadingEigenpairs pairs = leading_eigenpairs(graph_term(network.adjacency, options), 5);
  CHECK(pairs.converged);
  for (int j = 0; j < 5; ++j) {
    const int frequency = (j + 1) / 2;
    CHECK(std::abs(pairs.values[j] - std::cos(2 * std::numbers::pi * frequency / 300)) < 1e-8);
  }
}

TEST_CASE("a search that cannot converge within its budget says so") {
  const Network network = cycle(5000);
  LinearOperator G = graph_term(network.adjacency, {});
  G.cost = 1e12;
  const LeadingEigenpairs pairs = leading_eigenpairs(G, 3);
  CHECK_FALSE(pairs.converged);
  CHECK(tuned_solver(G, pairs, CovariateTerm(covariate_matrix(network)), 3)->warnings ==
        std::vector<std::string>{unconverged_warning});
}

TEST_CASE("eigenvalues within the noise are found to a fraction of their scatter") {
  const Network network = sample_network(sparse_model(0), 1).network;
  for (const GraphOperator form : {GraphOperator::general, GraphOperator::assortative}) {
    ClusteringOptions options;
    options.graph_operator = form;
    const std::vector<double> exact = leading_eigenpairs(graph_term(network.adjacency, options), 6).values;
    const double noise = graph_noise(network.adjacency, options);
    CHECK(noise > exact[1]);
    CHECK(noise < 1.2 * exact[1]);
    const LeadingEigenpairs rough = pairs_in_noise(network, 6, options);
    CHECK(rough.converged);
    CHECK(rough.slack == doctest::Approx(2 * noise / std::sqrt(4200)));
    for (int j = 0; j < 6; ++j) CHECK(std::abs(rough.values[j] - exact[j]) < noise / std::pow(4200, 2.0 / 3));
  }
}

TEST_CASE("clear communities and the crowded eigenvalues of a cycle get no slack") {
  const Network clear = sample_network(sparse_model(0.8), 1).network;
  CHECK(pairs_in_noise(clear, 5).values == leading_eigenpairs(graph_term(clear.adjacency, {}), 5).values);
  const Network ring = cycle(4200);
  LinearOperator G = graph_term(ring.adjacency, {});
  G.cost = 1e12;
  CHECK(leading_eigenpairs_in_noise(G, 3, graph_noise(ring.adjacency, {})).slack == 0);
}

TEST_CASE("a repeated eigenvalue above the noise is found as often as it occurs") {
  const Network copies = copies_of(sample_network(sparse_model(0), 1).network, 3);
  const LeadingEigenpairs pairs = pairs_in_noise(copies, 4);
  CHECK(pairs.slack > 0);
  CHECK(pairs.values[2] == doctest::Approx(pairs.values[0]));
}

TEST_CASE("a path within the noise has the exact path's eigenvalues to its slack, for narrow and wide X") {
  for (const int noise_covariates : {0, 30}) {
    Blockmodel model = sparse_model(0.25);
    model.noise_covariates = noise_covariates;
    const Network network = sample_network(model, 1).network;
    const LinearOperator G = graph_term(network.adjacency, {});
    const CovariateTerm X(covariate_matrix(network));
    const LeadingEigenpairs exact = leading_eigenpairs(G, 6), rough = pairs_in_noise(network, 6);
    const std::vector<double> alphas = {1e-6, 1e-5, 2e-5, 1e-4};
    const auto solver = tuned_solver(G, rough, X, 6);
    const auto found = traced(*solver, alphas, 4200),
               wanted = traced(*tuned_solver(G, exact, X, 6), alphas, 4200);
    CHECK(solver->warnings.empty());
    for (std::size_t at = 0; at < alphas.size(); ++at) {
      for (int j = 0; j < 6; ++j)
        CHECK(std::abs(found[at].eigenvalues[j] - wanted[at].eigenvalues[j]) < rough.slack);
    }
  }
}
