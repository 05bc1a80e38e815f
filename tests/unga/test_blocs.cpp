#include <doctest/doctest.h>

#include <cmath>

#include "unga/blocs.hpp"
#include "unga/networks.hpp"

using namespace hetcov;

namespace {

/// One word a voter: y, n, a for abstain, or a dash.
AssemblyYear year_of_votes(const std::vector<std::string>& rows) {
  AssemblyYear year;
  year.issues = Matrix(static_cast<int>(rows[0].size()), 1, 1);
  for (const std::string& row : rows) {
    year.voters.push_back(year.voter_count());
    year.gdp.push_back(100.0 * year.voter_count());
    for (const char vote : row) year.votes.push_back(static_cast<Vote>(std::string_view("-yna").find(vote)));
  }
  return year;
}

}  // namespace

TEST_CASE("anchors name their clusters, and the others follow by size") {
  const Blocs blocs = name_blocs({3, 0, 1, 2, 2, -1}, {0, 1}, {});
  CHECK(blocs.labels == Labels{0, 1, 3, 2, 2, -1});
  CHECK_FALSE(blocs.anchors_together);
}

TEST_CASE("other clusters keep their names from the year before, whatever their sizes") {
  CHECK(name_blocs({0, 1, 2, 2, 2}, {0}, {0, 1, 1, 2, 2}).labels == Labels{0, 1, 2, 2, 2});
}

TEST_CASE("a cluster of two anchors is the first one's bloc, and the second's is empty") {
  const Blocs blocs = name_blocs({2, 2, 0, 1, 1}, {0, 1}, {});
  CHECK(blocs.labels == Labels{0, 0, 3, 2, 2});
  CHECK(blocs.anchors_together);
  CHECK(without_empty_blocs(blocs.labels) == Labels{0, 0, 2, 1, 1});
}

TEST_CASE("an anchor without a vote has an empty bloc") {
  CHECK(name_blocs({-1, 0, 1}, {0, -1, 1}, {}).labels == Labels{-1, 2, 3});
}

TEST_CASE("group measures count the members that vote") {
  const Labels blocs = {0, 0, 1, 1, 1, -1};
  CHECK(largest_cluster_proportion(blocs, {0, 1, 2, 5}) == doctest::Approx(1.0 / 3));
  CHECK(affiliation(blocs, {0, 1, 2, 5}, 0) == doctest::Approx(2.0 / 3));
  CHECK(affiliation(blocs, {0, 1}, 4) == 0);
  CHECK(std::isnan(affiliation(blocs, {0, 1}, 5)));
  CHECK(std::isnan(largest_cluster_proportion(blocs, {5})));
}

TEST_CASE("variance explained is the share of the sum of squares between blocs") {
  CHECK(variance_explained({0, 0, 2, 2, 2, -1}, {0, 2, 4, 6, std::nan(""), 50}) ==
        doctest::Approx(16.0 / 20));
  CHECK(std::isnan(variance_explained({0, 1}, {1, 1})));
}

TEST_CASE("the voting network has an edge for each yes, and each type its own covariates") {
  const Network network = voting_network(year_of_votes({"yn", "ay", "y-"}), GdpTransform::log);
  CHECK(network.adjacency == adjacency_from_edges(5, std::vector<Edge>{{0, 3}, {1, 4}, {2, 3}}));
  CHECK(network.types == std::vector{0, 0, 0, 1, 1});
  CHECK(network.covariates.values(1, 0) == doctest::Approx(std::log(200)));
  CHECK(network.covariates.values(3, 1) == 1);
  CHECK(std::isnan(network.covariates.values(3, 0)));
  CHECK(std::isnan(network.covariates.values(0, 1)));
}

TEST_CASE("the similarity network keeps the pairs strictly above the median") {
  // Cosines: 0-1 0.87, 0-2 0.5, 1-2 0.29, and 0 with voter 3; the median is 0.14.
  const Network network =
      similarity_network(year_of_votes({"yyyy", "yyya", "yyny", "nnnn"}), GdpTransform::raw);
  CHECK(network.adjacency == adjacency_from_edges(4, std::vector<Edge>{{0, 1}, {0, 2}, {1, 2}}));
  CHECK(network.covariates.columns[0].kind == CovariateColumn::Kind::unscaled);
  CHECK(similarity_network(year_of_votes({"yy", "yy", "yy"}), GdpTransform::raw).adjacency.entries() == 0);
  CHECK(similarity_network(year_of_votes({"yy", "yy", "aa"}), GdpTransform::raw).adjacency.entries() == 2);
}
