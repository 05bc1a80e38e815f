#include <doctest/doctest.h>

#include <hetcov/core/error.hpp>

#include "model/calibrated.hpp"
#include "model/degree_law.hpp"
#include "support/every_law.hpp"

using namespace hetcov;
using doctest::Approx;

TEST_CASE("without signal, the communities of a type are alike in every law") {
  Blockmodel fitted = model_with_every_law({{30, 10}, {20, 20}});
  fitted.further_layers = {fitted.P};
  fitted.weights.push_back(fitted.weights[0]);
  const Blockmodel none = with_signal(fitted, 0);
  validate(none);
  for (int block : {0, 2}) {
    CHECK(none.block_degrees[block].values == none.block_degrees[block + 1].values);
    CHECK(none.block_degrees[block].shares == none.block_degrees[block + 1].shares);
    for (const Matrix& rows : {none.P, none.further_layers[0], none.words, none.weights[1].log_means}) {
      for (int col = 0; col < rows.cols(); ++col) CHECK(rows(block, col) == rows(block + 1, col));
    }
  }
  for (const VariableLaw& law : none.variables) {
    for (int col = 0; col < law.means.cols(); ++col) CHECK(law.means(0, col) == law.means(1, col));
  }
  CHECK(none.P(2, 3) == 0);
  CHECK(none.words(0, 0) == Approx(0.45));
  CHECK(none.variables[1].means(1, 0) == Approx(-0.125));
  CHECK(moment(none.block_degrees[0], 1) == Approx(0.75 * 2.9 / 3 + 0.25 * 1.05));
  CHECK(none.mean_degree() == Approx(fitted.mean_degree()).epsilon(1e-3));
}

TEST_CASE("every law is linear in the signal") {
  const Blockmodel fitted = model_with_every_law({{30, 10}, {20, 20}}), none = with_signal(fitted, 0);
  CHECK(replicate_seed(1, with_signal(fitted, 1), 0) == replicate_seed(1, fitted, 0));
  for (const double signal : {0.3, 1.1}) {
    const Blockmodel model = with_signal(fitted, signal);
    validate(model);
    const auto is_linear = [&](const auto& of) {
      CHECK(of(fitted) != Approx(of(none)));
      CHECK(of(model) == Approx(of(none) + signal * (of(fitted) - of(none))));
    };
    is_linear([](const Blockmodel& at) { return at.P(3, 0); });
    is_linear([](const Blockmodel& at) { return at.weights[0].log_means(1, 2); });
    is_linear([](const Blockmodel& at) { return at.variables[0].means(1, 2); });
    is_linear([](const Blockmodel& at) { return at.words(2, 1); });
    is_linear([](const Blockmodel& at) { return moment(at.block_degrees[1], 1); });
    if (signal > 1) continue;  // The quantiles may then change their order.
    for (const double rank : {0.2, 0.9})
      is_linear([&](const Blockmodel& at) { return DegreeSteps(at.block_degrees[1]).at(rank); });
  }
}

TEST_CASE("an empty block leaves every law, and other sizes keep the shares") {
  const Blockmodel fitted = model_with_every_law({{0, 10}, {20, 5}}), model = without_empty_blocks(fitted);
  validate(model);
  CHECK(model.sizes == std::vector<std::vector<int>>{{10}, {20, 5}});
  CHECK(model.mean_degree() == Approx(fitted.mean_degree()));
  CHECK(model.weights[0].log_means(0, 1) == 0.6);
  CHECK(model.variables[1].means(0, 0) == 0.4);
  CHECK(words_per_node(model) == Approx((10 * 0.33 + 20 * 1.6 + 5 * 1.7) / 35));
  CHECK(scaled_sizes(model.sizes, 35) == model.sizes);
  CHECK(scaled_sizes(model.sizes, 7) == std::vector<std::vector<int>>{{2}, {4, 1}});
  CHECK_THROWS_AS(scaled_sizes(model.sizes, 3), InputError);
}
