#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/instruction_set.hpp"
#include "core/random.hpp"
#include "spectral/kmeans.hpp"
#include "support/seeded.hpp"

using namespace hetcov;

namespace {

Points blobs(int count, int dimensions, int clusters, double offset, RandomStream& random) {
  Matrix centres(clusters, dimensions);
  std::generate_n(centres.data(), clusters * dimensions, [&] { return offset + 3 * random.normal(); });
  Points points(count, dimensions);
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < dimensions; ++j)
      points(i, j) = static_cast<float>(centres(i % clusters, j) + random.normal());
  }
  return points;
}

Points on_a_line(const std::vector<float>& positions) {
  Points points(static_cast<int>(positions.size()), 1);
  for (int i = 0; i < points.count(); ++i) points(i, 0) = positions[i];
  return points;
}

// How the tuned k-means departs from the reference under some instruction set, or nothing.
std::string kmeans_departure(const Points& points, const KMeansDraws& draws) {
  const KMeans wanted = reference_kmeans(points, draws);
  std::string fault;
  for_each_instruction_set([&] {
    const KMeans found = kmeans(points, draws);
    if (found.labels != wanted.labels ||
        std::abs(found.sum_of_squares - wanted.sum_of_squares) > 1e-5 * wanted.sum_of_squares + 1e-9) {
      fault = fmt::format("{}: {} points, sum {} for {}", instruction_set(), points.count(),
                          found.sum_of_squares, wanted.sum_of_squares);
    }
  });
  return fault;
}

}  // namespace

TEST_CASE("tuned k-means repeats the reference at awkward sizes, under every instruction set") {
  CHECK(testing::holds_for_seeds("same labels", [](std::uint64_t seed) {
    RandomStream random(seed, "test");
    const int count = 1 + random.below(random.below(10) == 0 ? 1200 : 140);
    const int clusters = 1 + random.below(std::min(count, 9));
    const Points points = blobs(count, 1 + random.below(14), clusters, 100 * random.below(2), random);
    const KMeansDraws draws = kmeans_draws(1 + random.below(5), clusters, random);
    return kmeans_departure(points, draws);
  }));
}

TEST_CASE("tuned k-means repeats the reference for three clusters, in every few dimensions") {
  RandomStream random(1, "test");
  for (int dimensions = 1; dimensions <= 8; ++dimensions) {
    for (const int count : {3, 64, 125, 513, 1100}) {
      const Points points = blobs(count, dimensions, 4, 0, random);
      CHECK(kmeans_departure(points, kmeans_draws(4, 3, random)) == "");
    }
  }
}

TEST_CASE("on points without structure, the best start goes on until no label changes") {
  RandomStream random(1, "test");
  const Points points = blobs(1500, 4, 1, 0, random);
  const KMeans found = kmeans(points, kmeans_draws(10, 3, random));
  Matrix sums(3, 4);
  double within = 0;
  for (int i = 0; i < points.count(); ++i) {
    for (int j = 0; j < 4; ++j) sums(found.labels[i], j) += points(i, j), within += std::pow(points(i, j), 2);
  }
  for (int cluster = 0; cluster < 3; ++cluster)
    within -= squared_row_norm(sums, cluster) / std::ranges::count(found.labels, cluster);
  CHECK(found.sum_of_squares == doctest::Approx(within).epsilon(3e-7));
}

TEST_CASE("k-means finds the optimum of a small problem") {
  RandomStream random(1, "test");
  const KMeansDraws draws = kmeans_draws(10, 3, random);
  for (const auto method : {kmeans, reference_kmeans}) {
    CHECK(method(on_a_line({0, 1, 2, 10, 12, 30}), draws).sum_of_squares == doctest::Approx(2 + 2 + 0));
    const KMeans too_few = method(on_a_line({5, 5, 7, 7, 7}), draws);
    CHECK(std::set(too_few.labels.begin(), too_few.labels.end()).size() == 2);
    CHECK(too_few.sum_of_squares == doctest::Approx(0));
  }
}

TEST_CASE("k-means gives each of 50 clear clusters its own centre") {
  RandomStream random(1, "test");
  const Points points = blobs(2000, 60, 50, 0, random);
  KMeansDraws draws = kmeans_draws(10, 50, random);
  const auto is_exact = [&] {
    const Labels labels = kmeans(points, draws).labels;
    return std::set(labels.begin(), labels.end()).size() == 50 &&
           std::equal(labels.begin() + 50, labels.end(), labels.begin());
  };
  CHECK(is_exact());
  draws.candidates = 1;
  CHECK_FALSE(is_exact());
}

TEST_CASE("normalised points have length 1, and a zero one stays zero") {
  for_each_instruction_set([] {
    const Points points(70, 2);
    points(0, 0) = 3, points(0, 1) = -4, points(69, 1) = 0.5F, points(1, 0) = 1e-9F;
    normalise_points(points, 1e-6F);
    CHECK(points(0, 0) == doctest::Approx(0.6));
    CHECK(points(0, 1) == doctest::Approx(-0.8));
    CHECK(points(69, 1) == doctest::Approx(1));
    CHECK(points(1, 0) == 0);
    CHECK(points(2, 0) == 0);
  });
}
