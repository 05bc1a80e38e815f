#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <hetcov/metrics/agreement.hpp>

#include "core/random.hpp"
#include "support/networks.hpp"
#include "support/seeded.hpp"

using namespace hetcov;

TEST_CASE("the measures of a table worked out by hand") {
  // Rows (2, 1, 0) and (0, 1, 2): 2 pairs agree, of 6 and 3, among 15.
  const Agreement found = agreement(Labels{0, 0, 0, 1, 1, 1, -1}, Labels{7, 7, 4, 4, 9, 9, 7});
  CHECK(found.nodes == 6);
  CHECK(found.misclustering == doctest::Approx(2.0 / 6));
  CHECK(found.ari == doctest::Approx((2 - 1.2) / (4.5 - 1.2)));
  CHECK(found.nmi == doctest::Approx(2.0 / 3 * std::log(2) / (std::log(6) / 2)));
}

TEST_CASE("trivial partitions") {
  CHECK(agreement(Labels{0, 0}, Labels{3, 3}).ari == 1);
  CHECK(agreement(Labels{0, 1}, Labels{1, 0}).nmi == 1);
  CHECK(agreement(Labels{0, 1, 2}, Labels{0, 0, 0}).ari == 0);
  CHECK(agreement(Labels{0, 1, 2}, Labels{0, 0, 0}).nmi == 0);
  CHECK(std::isnan(agreement(Labels{-1}, Labels{0}).misclustering));
}

TEST_CASE("each type has its own matching") {
  Network network = testing::graph_of(6, {});
  network.types = {0, 1, 0, 1, 0, 1};
  const auto found = agreement_by_type(network, {0, 0, 1, 1, 1, 1}, {0, 1, 1, 0, 1, 1});
  CHECK(found[0].misclustering == 0);
  CHECK(found[1].misclustering == doctest::Approx(1.0 / 3));
}

TEST_CASE("misclustering is the least over all permutations") {
  CHECK(testing::holds_for_seeds("assignment", [](std::uint64_t seed) {
    RandomStream random(seed, "test");
    const int classes = 1 + random.below(6), clusters = 1 + random.below(6);
    Labels truth(1 + random.below(40)), found(truth.size());
    std::ranges::generate(truth, [&] { return random.below(classes); });
    std::ranges::generate(found, [&] { return random.below(clusters); });
    Labels renamed = {0, 1, 2, 3, 4, 5};
    double least = INFINITY;
    do {
      double wrong = 0;
      for (std::size_t node = 0; node < truth.size(); ++node)
        wrong += renamed[found[node]] != truth[node] ? 1 : 0;
      least = std::min(least, wrong / truth.size());
    } while (std::ranges::next_permutation(renamed).found);
    return agreement(truth, found).misclustering == least ? "" : "a permutation does better";
  }));
}
