// Lloyd's k-means from several starts of greedy k-means++. The least sum of squares wins; the earlier start
// on a tie.
#pragma once

#include <hetcov/network/network.hpp>

#include "spectral/points.hpp"

namespace hetcov {

class RandomStream;

/// The uniform numbers that choose the first centres. For each centre after the first, k-means++ draws
/// several candidates, and the one that lowers the sum of squares most is kept.
struct KMeansDraws {
  int starts, clusters, candidates;
  std::vector<double> values;

  double operator()(int start, int centre, int candidate) const {
    return values[(std::size_t{1} * start * clusters + centre) * candidates + candidate];
  }
};

/// With ⌊log₂ K⌋ candidates: the chance that plain k-means++ leaves a cluster without a centre grows with K.
KMeansDraws kmeans_draws(int starts, int clusters, RandomStream& random);

struct KMeans {
  Labels labels;  ///< Some clusters stay empty if there are too few distinct points.
  double sum_of_squares = 0;
  int rounds = 0;  ///< Of all starts together. The reference does not count them.
};

/// Vectorised, in single precision.
KMeans kmeans(const Points& points, const KMeansDraws& draws);

/// The same algorithm, plainly and in double precision.
KMeans reference_kmeans(const Points& points, const KMeansDraws& draws);

namespace kmeans_rules {

/// A start pauses when the squared moves of its centres sum to this share of the points' variance or less.
/// It then drifts among partitions whose sums of squares differ by far less than their sampling error.
inline constexpr double drifting = 1e-4;
/// The best start goes on to this share. Below a few thousand points, that means that no label changed.
inline constexpr double settled = 1e-7;
inline constexpr int max_rounds = 300;
/// Sums of squares within this share of the total one are tied; for candidates, of the one before them.
inline constexpr double tied = 1e-6;
/// Seeding stops when the squared distances to the centres sum to this share of the squared lengths or less.
inline constexpr double coincident = 1e-10;

}  // namespace kmeans_rules
}  // namespace hetcov
