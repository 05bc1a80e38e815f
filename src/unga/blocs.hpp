// Clusters of countries as blocs that keep their identity from year to year, and measures of them.
// Labels here are for all countries, from 0, with −1 for one that cast no vote.
#pragma once

#include <hetcov/network/network.hpp>
#include <vector>

namespace hetcov {

struct Blocs {
  Labels labels;
  bool anchors_together = false;
};

/// Bloc a is the cluster of anchors[a]. A cluster with several anchors goes to the first of them; the bloc of
/// a later one, or of one without a vote (or given as −1), is then empty. The other clusters take the next
/// numbers, so as to share the most countries with the `previous` blocs, or else by falling size.
Blocs name_blocs(const Labels& clusters, const std::vector<int>& anchors, const Labels& previous);

/// The same partition and order, without gaps in its numbers.
Labels without_empty_blocs(const Labels& blocs);

/// The share of the group's voting members that are in the largest bloc (the first, on a tie). NaN if none
/// votes.
double largest_cluster_proportion(const Labels& blocs, const std::vector<int>& group);

/// The share of them that are in the bloc of `reference`, itself included. NaN if it has no vote.
double affiliation(const Labels& blocs, const std::vector<int>& group, int reference);

/// Between-bloc over total sum of squares, among the countries with a bloc and a value. NaN if all are equal.
double variance_explained(const Labels& blocs, const std::vector<double>& values);

}  // namespace hetcov
