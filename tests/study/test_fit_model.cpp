#include <doctest/doctest.h>

#include <hetcov/core/error.hpp>

#include "study/config/config.hpp"
#include "study/results/extension.hpp"
#include "support/every_law.hpp"

using namespace hetcov;

namespace {

const Blockmodel& the_fit() {
  static const Blockmodel fit = model_with_every_law({{36, 24}, {20, 20}});
  return fit;
}

Study study_of_fit(const std::string& keys, const Blockmodel& fit = the_fit()) {
  return read_study(Setting::parse('{' + keys + '}', "config"),
                    {.read_fit = [&](const std::string&) { return fit; }});
}

}  // namespace

TEST_CASE("a study samples a fit at each signal, size and degree, and its cells hold no words") {
  const Study study =
      study_of_fit(R"("model": {"fit": "a.h5"}, "sweep": {"n": [100, 50], "signal": [1, 0]})");
  const Sample expected = sample_network(the_fit(), replicate_seed(1, the_fit(), 3));
  const Sample found = sample_replicate(study, study.cells[0], 3);
  CHECK(found.network.adjacency == expected.network.adjacency);
  CHECK(found.network.covariates.features == expected.network.covariates.features);
  CHECK(study.cells[0].model.words.cols() == 1);
  CHECK(study.cells[2].blockmodel().P == the_fit().P);
  CHECK(study.cells[2].blockmodel().block_sizes() == std::vector{18, 12, 10, 10});

  const Study sparse =
      study_of_fit(R"("model": {"fit": "a.h5", "n": 1000, "parameters": {"mean_degree": "n / 200"}})");
  CHECK(sparse.cells[0].blockmodel().mean_degree() == doctest::Approx(5));
}

TEST_CASE("bayes can only guess where a fit has no signal") {
  const Study study = study_of_fit(
      R"("model": {"fit": "a.h5"}, "sweep": {"signal": [0, 1]}, "methods": ["bayes"], "replicates": 3)");
  const Results results = run_study(study);
  CHECK(results.estimate(Measure::misclustering, 0, 0, 0).mean == doctest::Approx(0.4));
  CHECK(results.estimate(Measure::misclustering, 1, 0, 0).mean < 0.05);
}

TEST_CASE("the filled config holds the fit, which may move but not change") {
  const Study study = study_of_fit(R"("model": {"fit": "a.h5"}, "sweep": {"signal": [0.5]})");
  CHECK(parse_study(study.config).config == study.config);
  const Study stored = read_stored_study(study.config, "file");
  CHECK_FALSE(conflict(stored, study_of_fit(R"("model": {"fit": "b.h5"}, "sweep": {"signal": [0, 0.5]})")));
  CHECK(conflict(stored, study_of_fit(R"("model": {"fit": "b.h5", "n": 50}, "sweep": {"signal": [0.5]})")) ==
        "model.parameters.n was 100 and is now 50");
  CHECK(conflict(stored, parse_study("{}")) == R"(model.fit was "a.h5" and is now not set)");
  Blockmodel other = the_fit();
  other.words(0, 0) = 0.1;
  CHECK(conflict(stored, study_of_fit(R"("model": {"fit": "a.h5"}, "sweep": {"signal": [0.5]})", other)) ==
        R"(the model of "a.h5" is not the one that the study sampled)");
}

TEST_CASE("what a fit cannot give is refused") {
  const auto refuses = [](const std::string& keys, const char* words) {
    CHECK_THROWS_WITH_AS(study_of_fit(R"("model": {"fit": "a.h5")" + keys), doctest::Contains(words),
                         InputError);
  };
  refuses(R"(, "signal": 3})", "this fit allows a signal up to 1.25;");
  refuses(R"(, "signal": -1})", "model.signal");
  refuses(R"(, "n": 3})", "leaves a community empty");
  refuses(R"(, "mean_degree": 90})", "at mean_degree = 90, P[0][0]");
  refuses(R"(, "singal": 0.5})", R"(did you mean "signal")");
  refuses(R"(, "model": "planted"})", R"(either "fit" or "model")");
  refuses(R"(}, "sweep": {"K": [2]})", "no number or word");
  refuses(R"(}, "theory": true)", "the theorems do not cover");
  CHECK_THROWS_WITH_AS(parse_study(R"({"model": {"fit": "a.h5"}})"), doctest::Contains("HDF5"), InputError);
}
