#include <doctest/doctest.h>

#include <cmath>

#include "spectral/alpha_grid.hpp"
#include "spectral/operators.hpp"
#include "support/networks.hpp"

using namespace hetcov;

namespace {

void check_grid(const std::vector<double>& graph, const std::vector<double>& covariates,
                const std::vector<double>& wanted, int warning_count,
                AlphaSpacing spacing = AlphaSpacing::log) {
  ClusteringOptions options;
  options.alpha_points = 3;
  options.alpha_spacing = spacing;
  std::vector<std::string> warnings;
  const auto grid = alpha_grid(graph, covariates, 2, options, warnings);
  REQUIRE(grid.size() == wanted.size());
  for (std::size_t at = 0; at < grid.size(); ++at) CHECK(grid[at] == doctest::Approx(wanted[at]).scale(1e-9));
  CHECK(warnings.size() == warning_count);
}

}  // namespace

TEST_CASE("the α range follows the paper's formulas") {
  check_grid({0.8, 0.3, 0.2}, {100, 8}, {0.001, 0.01, 0.1}, 0);
  check_grid({0.8, 0.3, 0.2}, {100, 8}, {0.001, 0.0505, 0.1}, 0, AlphaSpacing::linear);
  check_grid({0.8, 0.3, 0.2}, {100, 20, 12}, {0.001, 0.01, 0.1}, 0);
  check_grid({0.8, 0.3, 0.2}, {100, 8, 1e-14}, {0.001, 0.01, 0.1}, 0);  // Rank 2, whatever the columns.
}

TEST_CASE("the α range stays finite where the formulas fail") {
  check_grid({0.8, 0.3, 0.2}, {}, {0}, 0);
  check_grid({0, 0, 0}, {4}, {0.25}, 1);
  check_grid({1, 0.3, 0.3}, {100}, {1e-6, 1e-4, 0.01}, 1);
  check_grid({0.8, 0.3, 0.2}, {100, 8, 8}, {0.001, 0.01, 0.1}, 1);
  check_grid({0.1, 0.1, -0.3}, {1}, {0.1, 0.2, 0.4}, 0);
}

TEST_CASE("continuous covariates are standardised over the nodes that have them") {
  Network network = testing::cycle(4);
  testing::add_covariate(network, {7, 7, 7, 7});
  testing::add_covariate(network, {1, NAN, 5, NAN});
  testing::add_covariate(network, {0, 9, NAN, 0});
  network.covariates.columns[0].kind = network.covariates.columns[1].kind = CovariateColumn::Kind::continuous;
  network.covariates.features = {2, {0, 0, 0, 0, 1}, {1}, {3}};
  CHECK(covariate_matrix(network) == SparseMatrix{3, {0, 1, 2, 3, 4}, {0, 1, 0, 2}, {-1, 9, 1, 3}});
}
