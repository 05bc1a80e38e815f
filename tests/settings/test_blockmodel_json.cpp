#include <doctest/doctest.h>

#include <hetcov/core/error.hpp>
#include <limits>
#include <nlohmann/json.hpp>

#include "settings/blockmodel_json.hpp"
#include "support/every_law.hpp"

using namespace hetcov;

TEST_CASE("a blockmodel comes back from its JSON exactly") {
  Blockmodel fitted = model_with_every_law({{5, 0}, {3, 4}});
  fitted.P(0, 0) = 1.0 / 3;
  fitted.directed = true, fitted.further_layers = {Matrix(4, 4, 1e-300)};
  fitted.snapshots = 3, fitted.switch_probability = 0.1, fitted.covariate_mismatch = 0.2;
  Blockmodel given = to_blockmodel({});
  given.degrees = {DegreeLaw::Kind::pareto, 0.5, std::numeric_limits<double>::infinity(), 2.5};
  given.covariates = CovariateLaw::gaussian, given.covariate_sd = 0.7, given.noise_covariates = 2;
  given.spike = {1, 2, 3, 4, 5, 6}, given.degree_spread = 0.3;
  for (const Blockmodel& model : {fitted, given}) {
    const Blockmodel back = read_blockmodel(Setting::parse(blockmodel_json(model).dump(), "model"));
    CHECK(replicate_seed(1, back, 0) == replicate_seed(1, model, 0));
    CHECK(back.M == model.M);
  }
  CHECK(blockmodel_json(fitted)["variables"][1]["scores"].dump() == "[-0.5,0.0,0.5]");
}

TEST_CASE("a malformed blockmodel names its key") {
  const auto read = [](const char* text) { read_blockmodel(Setting::parse(text, "model")); };
  CHECK_THROWS_WITH_AS(read(R"({"P": [[1, 0], [0]]})"), "model: P[1]: this row is not as long as the first",
                       InputError);
  CHECK_THROWS_WITH_AS(read(R"({"weights": [{"log_sd": "1"}]})"),
                       R"(model: weights[0].log_sd: expected a number, found "1")", InputError);
  CHECK_THROWS_AS(read(R"({"wordz": []})"), InputError);
}
