#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>

#include "core/random.hpp"
#include "spectral/kmeans.hpp"

namespace hetcov {
namespace {

using Point = std::vector<double>;

struct PlainStart {
  std::vector<Point> centres;
  int rounds = 0;
  double moved = std::numeric_limits<double>::infinity();
  double sum_of_squares = std::numeric_limits<double>::infinity();
};

double squared_distance(const Point& a, const Point& b) {
  double sum = 0;
  for (std::size_t j = 0; j < a.size(); ++j) sum += (a[j] - b[j]) * (a[j] - b[j]);
  return sum;
}

KMeans assign_to_nearest(const std::vector<Point>& points, const std::vector<Point>& centres) {
  KMeans result;
  for (const Point& point : points) {
    const auto nearest =
        std::ranges::min_element(centres, {}, [&](const Point& c) { return squared_distance(point, c); });
    result.labels.push_back(static_cast<int>(nearest - centres.begin()));
    result.sum_of_squares += squared_distance(point, *nearest);
  }
  return result;
}

// Moves each centre that has points to their mean, and returns the sum of the squared moves.
double move_to_means(const std::vector<Point>& points, const Labels& labels, std::vector<Point>& centres) {
  double moved = 0;
  for (int cluster = 0; cluster < std::ssize(centres); ++cluster) {
    const auto members = static_cast<double>(std::ranges::count(labels, cluster));
    if (members == 0) continue;
    Point mean(centres[cluster].size());
    for (std::size_t i = 0; i < points.size(); ++i) {
      for (std::size_t j = 0; labels[i] == cluster && j < mean.size(); ++j) mean[j] += points[i][j] / members;
    }
    moved += squared_distance(mean, centres[cluster]);
    centres[cluster] = mean;
  }
  return moved;
}

std::vector<Point> seed_plainly(const std::vector<Point>& points, const KMeansDraws& draws, int start) {
  const double lengths = assign_to_nearest(points, {Point(points[0].size())}).sum_of_squares;
  std::vector<Point> centres = {points[static_cast<std::size_t>(draws(start, 0, 0) * points.size())]};
  for (int chosen = 1; chosen < draws.clusters; ++chosen) {
    const KMeans nearest = assign_to_nearest(points, centres);
    if (nearest.sum_of_squares <= kmeans_rules::coincident * lengths) break;
    std::vector<Point> best;
    double least = std::numeric_limits<double>::infinity();
    for (int candidate = 0; candidate < draws.candidates; ++candidate) {
      double target = draws(start, chosen, candidate) * nearest.sum_of_squares;
      std::size_t i = 0;
      while ((target -= squared_distance(points[i], centres[nearest.labels[i]])) >= 0 &&
             i + 1 < points.size())
        ++i;
      std::vector<Point> tried = centres;
      tried.push_back(points[i]);
      const double sum = assign_to_nearest(points, tried).sum_of_squares;
      if (sum < least - kmeans_rules::tied * nearest.sum_of_squares) best = std::move(tried), least = sum;
    }
    centres = std::move(best);
  }
  return centres;
}

}  // namespace

KMeansDraws kmeans_draws(int starts, int clusters, RandomStream& random) {
  const int candidates = std::max(std::bit_width(static_cast<unsigned>(clusters)) - 1, 1);
  std::vector<double> values(std::size_t{1} * starts * clusters * candidates);
  std::ranges::generate(values, [&] { return random.uniform(); });
  return {starts, clusters, candidates, std::move(values)};
}

KMeans reference_kmeans(const Points& packed, const KMeansDraws& draws) {
  std::vector<Point> points(packed.count(), Point(packed.dimensions()));
  for (int i = 0; i < packed.count(); ++i) {
    for (int j = 0; j < packed.dimensions(); ++j) points[i][j] = packed(i, j);
  }
  std::vector<Point> mean = {points[0]};
  move_to_means(points, Labels(points.size()), mean);
  const double total = assign_to_nearest(points, mean).sum_of_squares;

  const auto run_until = [&](double share, PlainStart& start) {
    for (; start.rounds < kmeans_rules::max_rounds && start.moved > share * total / packed.count();
         ++start.rounds) {
      const Labels labels = assign_to_nearest(points, start.centres).labels;
      start.moved = move_to_means(points, labels, start.centres);
      start.sum_of_squares = 0;
      for (std::size_t i = 0; i < points.size(); ++i)
        start.sum_of_squares += squared_distance(points[i], start.centres[labels[i]]);
    }
  };
  PlainStart best;
  for (int index = 0; index < draws.starts; ++index) {
    PlainStart start{seed_plainly(points, draws, index)};
    run_until(kmeans_rules::drifting, start);
    if (start.sum_of_squares < best.sum_of_squares - kmeans_rules::tied * total) best = std::move(start);
  }
  run_until(kmeans_rules::settled, best);
  return assign_to_nearest(points, best.centres);
}

}  // namespace hetcov
