#include "store/covariate_profile.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace hetcov {
namespace {

/// Sums over a set of nodes, for the dense columns and then the sparse features.
struct CovariateSums {
  std::vector<double> count, sum, squares;

  CovariateSums(const Covariates& covariates, const std::vector<int>& nodes) {
    const int dense = covariates.values.cols();
    const SparseMatrix& features = covariates.features;
    count.assign(dense + features.cols, static_cast<double>(nodes.size()));
    sum.resize(count.size());
    squares.resize(count.size());
    const auto add = [&](int column, double value) {
      if (std::isnan(value)) {
        --count[column];
        return;
      }
      sum[column] += value;
      squares[column] += value * value;
    };
    for (const int node : nodes) {
      for (int column = 0; column < dense; ++column) add(column, covariates.values(node, column));
      if (features.cols == 0) continue;
      for (auto entry = features.offsets[node]; entry < features.offsets[node + 1]; ++entry) {
        add(dense + features.indices[entry], features.value(entry));
      }
    }
  }

  double mean(int column) const {
    return count[column] > 0 ? sum[column] / count[column] : std::numeric_limits<double>::quiet_NaN();
  }
};

/// The columns in which the cluster exceeds its type, the clearest first.
std::vector<int> telling_columns(const CovariateSums& cluster, const CovariateSums& type, std::size_t most) {
  std::vector<std::pair<double, int>> ranked;
  for (int column = 0; column < std::ssize(type.sum); ++column) {
    const double variance = type.squares[column] / type.count[column] - std::pow(type.mean(column), 2);
    const double excess =
        (cluster.mean(column) - type.mean(column)) * std::sqrt(cluster.count[column] / variance);
    if (variance > 0 && excess > 0) ranked.emplace_back(-excess, column);
  }
  std::sort(ranked.begin(), ranked.end());
  std::vector<int> columns(std::min(most, ranked.size()));
  for (std::size_t i = 0; i < columns.size(); ++i) columns[i] = ranked[i].second;
  return columns;
}

std::vector<int> choose_columns(const Network& network, const std::vector<std::vector<int>>& clusters,
                                int most) {
  const int dense = network.covariates.values.cols();
  const int total = dense + network.covariates.features.cols;
  std::vector<int> chosen(total <= most ? total : 3 * dense <= 2 * most ? dense : 0);
  std::iota(chosen.begin(), chosen.end(), 0);
  if (total <= most) return chosen;

  const auto types = nodes_by_type(network);
  const std::size_t communities = clusters.size() / types.size();
  std::vector<std::vector<int>> wishes;
  for (std::size_t type = 0; type < types.size(); ++type) {
    const CovariateSums whole(network.covariates, types[type]);
    for (std::size_t community = 0; community < communities; ++community) {
      wishes.push_back(
          telling_columns({network.covariates, clusters[type * communities + community]}, whole, most));
    }
  }
  // Rounds decide who gets a place; each cluster's columns then stand together.
  std::vector<std::pair<std::size_t, int>> granted;
  const auto is_free = [&](int column) {
    return column >= std::ssize(chosen) &&
           std::none_of(granted.begin(), granted.end(),
                        [&](const auto& grant) { return grant.second == column; });
  };
  for (int round = 0; round < most; ++round) {
    for (std::size_t cluster = 0; cluster < wishes.size() && std::ssize(chosen) + std::ssize(granted) < most;
         ++cluster) {
      const auto wish = std::find_if(wishes[cluster].begin(), wishes[cluster].end(), is_free);
      if (wish != wishes[cluster].end()) granted.emplace_back(cluster, *wish);
    }
  }
  std::stable_sort(granted.begin(), granted.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  for (const auto& grant : granted) chosen.push_back(grant.second);
  return chosen;
}

}  // namespace

CovariateProfile covariate_profile(const NamedNetwork& input, const Labels& labels, int most) {
  const Network& network = input.network;
  CovariateProfile profile;
  profile.communities = *std::max_element(labels.begin(), labels.end()) + 1;
  std::vector<std::vector<int>> clusters(static_cast<std::size_t>(network.type_count()) *
                                         profile.communities);
  for (int node = 0; node < network.node_count(); ++node) {
    clusters[network.types[node] * profile.communities + labels[node]].push_back(node);
  }
  const std::vector<int> columns = choose_columns(network, clusters, most);
  const int dense = network.covariates.values.cols();
  for (const int column : columns) {
    profile.names.push_back(column < dense ? input.covariate_names[column]
                                           : input.feature_names[column - dense]);
  }
  for (const std::vector<int>& cluster : clusters) {
    const CovariateSums sums(network.covariates, cluster);
    for (const int column : columns) profile.means.push_back(sums.mean(column));
  }
  return profile;
}

}  // namespace hetcov
