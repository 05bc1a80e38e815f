#include <doctest/doctest.h>
#include <omp.h>

#include <algorithm>
#include <cmath>
#include <hetcov/core/error.hpp>
#include <hetcov/methods/method.hpp>
#include <hetcov/metrics/agreement.hpp>

#include "support/networks.hpp"

using namespace hetcov;

namespace {

Clustering run_spectral(const char* method, const Network& network, int K,
                        const ClusteringOptions& options = {}) {
  return find_method(method).cluster({network, std::vector<int>(network.type_count(), K)}, options);
}

bool warns_of(const Clustering& clustering, const char* cause) {
  return std::ranges::any_of(clustering.warnings,
                             [&](const std::string& text) { return text.find(cause) != std::string::npos; });
}

double first_type_error(const Sample& sample, const Clustering& clustering) {
  return agreement_by_type(sample.network, sample.labels, clustering.labels)[0].misclustering;
}

}  // namespace

TEST_CASE("every spectral method recovers a strong signal") {
  const Sample sample =
      sample_network(to_blockmodel({.r1 = 0.5, .r2 = 0.5, .r3 = 0.5, .p_out_type1 = 0, .d_cov = 0.95}), 1);
  for (const char* method : {"het_cov", "het", "hom_cov", "hom", "cov", "nac"}) {
    INFO(std::string(method));
    CHECK(first_type_error(sample, run_spectral(method, sample.network, 3)) < 0.07);
  }
}

TEST_CASE("the three solvers choose the same α and labels") {
  const Sample sample = sample_network(to_blockmodel({.n = 120, .r3 = 0.3}), 1);
  for (const bool normalize : {false, true}) {
    ClusteringOptions options;
    options.alpha_points = 12;
    options.normalize_rows = normalize;
    const Clustering tuned = run_spectral("het_cov", sample.network, 3, options);
    CHECK(tuned.alpha == tuned.alpha_grid[std::ranges::min_element(tuned.phi) - tuned.phi.begin()]);
    for (const Solver solver : {Solver::dense, Solver::spectra}) {
      options.solver = solver;
      const Clustering other = run_spectral("het_cov", sample.network, 3, options);
      CHECK(other.labels == tuned.labels);
      CHECK(other.warnings.empty());
      for (int at = 0; at < 12; ++at) CHECK(other.phi[at] == doctest::Approx(tuned.phi[at]).epsilon(1e-4));
    }
  }
}

TEST_CASE("a fixed α repeats the search's result, and α = 0 is het") {
  const Sample sample = sample_network(to_blockmodel({}), 1);
  const Clustering searched = run_spectral("het_cov", sample.network, 3);
  ClusteringOptions options;
  options.alpha = searched.alpha;
  CHECK(run_spectral("het_cov", sample.network, 3, options).labels == searched.labels);
  options.alpha = 0;
  CHECK(run_spectral("het_cov", sample.network, 3, options).labels ==
        run_spectral("het", sample.network, 3).labels);
}

TEST_CASE("within_type sees only the edges within a type") {
  const Sample sample = sample_network(to_blockmodel({.r1 = 0, .r2 = 0.5, .r3 = 0.5}), 1);
  ClusteringOptions options;
  options.hom_scope = HomScope::within_type;
  const auto errors = agreement_by_type(sample.network, sample.labels,
                                        run_spectral("hom", sample.network, 3, options).labels);
  CHECK(errors[0].misclustering > 0.5);
  CHECK(errors[1].misclustering == 0);
}

TEST_CASE("shared work changes no result") {
  const Sample sample = sample_network(to_blockmodel({}), 1);
  Problem shared(sample.network, {3, 3});
  for (const char* method : {"hom_cov", "het", "hom", "het_cov"}) {
    const Clustering alone = run_spectral(method, sample.network, 3);
    const Clustering after = find_method(method).cluster(shared, {});
    CHECK(after.labels == alone.labels);
    CHECK(after.embedding == alone.embedding);
    const double saved = shared.end_turn();
    CHECK((saved > 0) == (method != std::string("hom_cov")));
    CHECK(shared.seconds_saved() == saved);
  }
}

TEST_CASE("threads inside one network change no bit") {
  Blockmodel model =
      to_blockmodel({.n = 5000, .p1 = 0.02, .p2 = 0.02, .p3 = 0.01, .r1 = 0.6, .r2 = 0.6, .r3 = 0.1});
  scale_to_mean_degree(model, 20);
  const Sample sample = sample_network(model, 1);
  ClusteringOptions options;
  options.alpha_points = 5;
  for (const char* method : {"het_cov", "het"}) {
    omp_set_num_threads(1);
    const Clustering one = run_spectral(method, sample.network, 3, options);
    omp_set_num_threads(4);
    const Clustering four = run_spectral(method, sample.network, 3, options);
    CHECK(one.labels == four.labels);
    CHECK(one.phi == four.phi);
    CHECK(one.embedding == four.embedding);
    CHECK(first_type_error(sample, one) < 0.01);
  }
  omp_set_num_threads(1);
}

TEST_CASE("threads change no bit within the noise, with wide covariates and many clusters") {
  Blockmodel model = to_blockmodel({.n = 4200});
  model.noise_covariates = 30;
  scale_to_mean_degree(model, 20);
  const Network network = sample_network(model, 1).network;
  ClusteringOptions options;
  options.alpha_points = 3;
  omp_set_num_threads(4);
  const Clustering four = run_spectral("het_cov", network, 4, options);
  omp_set_num_threads(1);
  const Clustering one = run_spectral("het_cov", network, 4, options);
  CHECK(one.labels == four.labels);
  CHECK(one.phi == four.phi);
  CHECK(one.embedding == four.embedding);
  CHECK(one.warnings.empty());
}

TEST_CASE("degenerate networks end with every node labelled and the cause named") {
  CHECK(warns_of(run_spectral("het", testing::complete_graph(12), 3), "complete"));

  Network two_values = testing::cycle(6);
  testing::add_covariate(two_values, {1, 1, 1, 2, 2, 2});
  CHECK(warns_of(run_spectral("cov", two_values, 3), "only 2 of the 3 clusters"));

  const Clustering triangles =
      run_spectral("het_cov", testing::graph_of(7, {{0, 1}, {1, 2}, {0, 2}, {3, 4}, {4, 5}, {3, 5}}), 2);
  REQUIRE(triangles.labels.size() == 7);
  CHECK(agreement(Labels{0, 0, 0, 1, 1, 1, -1}, triangles.labels).misclustering == 0);
  CHECK(triangles.alpha == 0);
  CHECK(triangles.embedding(6, 0) == 0);
  CHECK(triangles.warnings.empty());

  CHECK(run_spectral("het_cov", testing::graph_of(1, {}), 1).labels == Labels{0});
}

TEST_CASE("an α at which one type's rows collapse onto fewer than K points is passed over") {
  // Bipartite, with covariates on the second type alone: at large α these take all but one eigenvector.
  Blockmodel model = to_blockmodel({.p1 = 0, .p2 = 0, .r1 = 0, .r2 = 0, .r3 = 0.5});
  model.sizes = {{34, 34, 34}, {6, 6, 6}};
  Network network = sample_network(model, 1).network;
  network.covariates = {};
  for (int category = 0; category < 5; ++category) {
    std::vector<double> column(120);
    for (int node = 102 + category; node < 120; node += 6) column[node] = 1;
    testing::add_covariate(network, column);
  }
  const Clustering found = run_spectral("het_cov", network, 3);
  ClusteringOptions least_phi;
  least_phi.alpha = found.alpha_grid[std::ranges::min_element(found.phi) - found.phi.begin()];
  REQUIRE(warns_of(run_spectral("het_cov", network, 3, least_phi), "of the 3 clusters"));
  CHECK_FALSE(warns_of(found, "of the 3 clusters"));
}

TEST_CASE("nac embeds the rows of (A + diag(w))·X") {
  // With two covariates and K = 2, U is Y·(YᵀY)^(−1/2) up to a rotation, so cosines follow from Y.
  Network path = testing::graph_of(3, {{0, 1}, {1, 2}});
  testing::add_covariate(path, {1, 0, 0});
  testing::add_covariate(path, {0, 0, 1});
  const double w = (2.0 / 3) * std::log(3) / (1 + std::log(3));  // Y = (w, 0), (1, 1), (0, w).
  const Matrix U = run_spectral("nac", path, 2).embedding;
  CHECK(U(0, 0) * U(2, 0) + U(0, 1) * U(2, 1) == doctest::Approx(-1 / (w * w + 1)));
  CHECK_THROWS_AS(run_spectral("nac", testing::cycle(5), 2), InputError);
}

TEST_CASE("continuous covariates are raw for nac and standardized for the others, unless the setting says") {
  Blockmodel model = to_blockmodel({.n = 120});
  model.covariates = CovariateLaw::gaussian;
  const Network network = sample_network(model, 1).network;
  Network unscaled = network;
  for (CovariateColumn& column : unscaled.covariates.columns) column.kind = CovariateColumn::Kind::unscaled;
  const Problem shared(network, {3, 3});
  for (const std::string name : {"het_cov", "hom_cov", "cov", "nac"}) {
    INFO(name);
    const auto labels = [&](CovariateScaling scaling) {
      ClusteringOptions options;
      options.covariate_scaling = scaling;
      return find_method(name).cluster(shared, options).labels;
    };
    const Labels raw = labels(CovariateScaling::raw), standardized = labels(CovariateScaling::standardized);
    CHECK(raw == run_spectral(name.c_str(), unscaled, 3).labels);
    CHECK(raw != standardized);
    CHECK(labels(CovariateScaling::automatic) == (name == "nac" ? raw : standardized));
  }
}

TEST_CASE("a wrong K or method name is refused") {
  const Network network = testing::cycle(5);
  CHECK_THROWS_AS(Problem(network, {6}), InputError);
  CHECK_THROWS_AS(Problem(network, {2, 2}), InputError);
  CHECK_THROWS_WITH(find_method("hetcov"), doctest::Contains(R"(did you mean "het_cov")"));
}
