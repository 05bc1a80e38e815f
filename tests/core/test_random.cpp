#include <doctest/doctest.h>

#include <cmath>

#include "core/portable_math.hpp"
#include "core/random.hpp"

using namespace hetcov;

TEST_CASE("portable log and exp agree with the C library") {
  RandomStream random(1, "test");
  for (int trial = 0; trial < 2000; ++trial) {
    const double x = 80 * random.uniform() - 40;
    const double p = std::exp(-std::abs(x));
    CHECK(std::abs(portable_exp(x) / std::exp(x) - 1) < 1e-15);
    CHECK(std::abs(portable_log(p) / std::log(p) - 1) < 1e-15);
    CHECK(std::abs(portable_log1m(p) / std::log1p(-p) - 1) < 1e-15);
  }
}

TEST_CASE("a stream depends on its seed, purpose and index") {
  const auto first = RandomStream(1, "edges", 0).bits();
  CHECK(first == RandomStream(1, "edges", 0).bits());
  CHECK(first != RandomStream(2, "edges", 0).bits());
  CHECK(first != RandomStream(1, "covariates", 0).bits());
  CHECK(first != RandomStream(1, "edges", 1).bits());
}

TEST_CASE("normal and exponential draws have the right moments") {
  RandomStream random(1, "test");
  const int draws = 200'000;
  double normal = 0, square = 0, fourth = 0, exponential = 0;
  for (int draw = 0; draw < draws; ++draw) {
    const double z = random.normal();
    normal += z / draws;
    square += z * z / draws;
    fourth += z * z * z * z / draws;
    exponential += random.exponential() / draws;
  }
  const double four_errors = 4 / std::sqrt(draws);
  CHECK(std::abs(normal) < four_errors);
  CHECK(std::abs(square - 1) < four_errors * std::sqrt(2));
  CHECK(std::abs(fourth - 3) < four_errors * std::sqrt(96));
  CHECK(std::abs(exponential - 1) < four_errors);
}
