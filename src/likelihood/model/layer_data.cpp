#include "likelihood/model/layer_data.hpp"

#include <algorithm>
#include <cmath>

#include "likelihood/model/lasting_degrees.hpp"
#include "network/layers.hpp"

namespace hetcov {
namespace {

template <class Same>
bool never_changes(const Trajectories& trajectories, Same same) {
  for (int individual = 0; individual < trajectories.count(); ++individual) {
    const std::span<const int> nodes = trajectories.of(individual);
    if (!std::ranges::all_of(nodes, [&](int node) { return same(nodes.front(), node); })) return false;
  }
  return true;
}

std::span<const int> columns_in_row(const SparseMatrix& matrix, int row) {
  return {matrix.indices.data() + matrix.offsets[row], matrix.indices.data() + matrix.offsets[row + 1]};
}

}  // namespace

LayerData::LayerData(const Network& network)
    : directed(network.directed),
      snapshots(nodes_by_time(network)),
      places(network.node_count()),
      trajectories(network),
      graphs(layers_of(network).size()) {
  const int types = network.type_count();
  for (int time = 0; time < snapshots.size(); ++time) {
    std::vector<int> counts(types);
    int local = 0;
    for (const int node : snapshots[time]) places[node] = {time, local++, counts[network.types[node]]++};
    const Network snapshot = typed_subnetwork(network, snapshots[time]);
    for (int layer = 0; layer < graphs.size(); ++layer)
      graphs[layer].emplace_back(networks_.emplace_back(layer_graph(snapshot, layer, types)),
                                 directed ? 2 * types : types, directed);
  }
  std::vector<int> counts(types);
  for (int node = 0; node < places.size(); ++node)
    places[node].overall_position = counts[network.types[node]]++;
  lasting_degrees = lasting_degree_evidence(*this, network);
}

Labels LayerData::labels_at(int time, const Labels& labels) const {
  return for_both_ends(picked(labels, snapshots[time]), directed);
}

Covariates without_repeats(const Covariates& covariates, const Trajectories& trajectories) {
  const std::vector<CovariateColumn>& columns = covariates.columns;
  const Matrix& values = covariates.values;
  const SparseMatrix& features = covariates.features;
  std::vector<bool> is_middle(std::max(values.rows(), features.rows()));
  for (int individual = 0; individual < trajectories.count() && !is_middle.empty(); ++individual)
    is_middle[trajectories.of(individual)[trajectories.of(individual).size() / 2]] = true;

  Covariates thinned{columns, values, {}};
  for (int first = 0, end = 0; first < values.cols(); first = end) {
    // The dummies of one variable go together.
    for (end = first + 1; end < values.cols() && columns[end] == columns[first] &&
                          columns[end].kind == CovariateColumn::Kind::dummy;)
      ++end;
    const auto same = [&](int one, int other) {
      for (int col = first; col < end; ++col) {
        if (std::islessgreater(values(one, col), values(other, col)) ||
            std::isnan(values(one, col)) != std::isnan(values(other, col)))
          return false;
      }
      return true;
    };
    if (!never_changes(trajectories, same)) continue;
    for (int node = 0; node < values.rows(); ++node) {
      if (!is_middle[node]) std::fill_n(&thinned.values(node, first), end - first, NAN);
    }
  }

  if (features.rows() == 0) return thinned;
  const bool repeats = never_changes(trajectories, [&](int one, int other) {
    return std::ranges::equal(columns_in_row(features, one), columns_in_row(features, other));
  });
  thinned.features.cols = features.cols;
  for (int node = 0; node < features.rows(); ++node) {
    for (auto entry = features.offsets[node];
         (is_middle[node] || !repeats) && entry < features.offsets[node + 1]; ++entry) {
      thinned.features.indices.push_back(features.indices[entry]);
      thinned.features.values.push_back(features.value(entry));
    }
    thinned.features.offsets.push_back(std::ssize(thinned.features.indices));
  }
  return thinned;
}

}  // namespace hetcov
