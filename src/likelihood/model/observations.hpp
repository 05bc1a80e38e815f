// A network in the form that the likelihood reads. Built once, and shared by every chain and every K.
#pragma once

#include <future>
#include <hetcov/network/network.hpp>
#include <memory>
#include <vector>

#include "likelihood/model/amounts.hpp"
#include "likelihood/model/block_means.hpp"
#include "likelihood/model/model.hpp"

namespace hetcov {

/// The edges, with what the model needs to know of each pair of types.
struct EdgeData {
  const SparseMatrix* adjacency = nullptr;
  std::vector<float> degrees;  ///< Nodes × types: each node's edges to each type.
  Matrix totals;               ///< Types × types: the sum of those degrees.
  std::vector<bool> lone;      ///< For each node: it has no edge; in a double cover, at neither end.
  std::vector<double> linked;  ///< For each type: its nodes that are not lone.
  double degree_evidence = 0;  ///< The log Bayes factor for uneven degrees towards each type, with K = 1.
  std::vector<float> weights;  ///< Standardised, for each entry of the adjacency matrix; or none.
  Matrix weight_squares;       ///< Types × types: their sum of squares.
  Amounts of_weights;          ///< Only if there are weights.
  /// Fitted at its first use, as most networks need no chain with their degrees given.
  std::shared_future<Amounts> of_edges;

  bool counts_weights(Degrees law) const { return law == Degrees::weighted && of_weights.are_weights; }
  float amount(Degrees law, std::int64_t entry) const {
    return counts_weights(law) ? of_weights.values[entry] : 1;
  }
  /// Whether the amounts between two types tell anything.
  bool has_amounts(Degrees law, int s, int t) const {
    return (counts_weights(law) ? of_weights.units : totals)(s, t) > 0;
  }
  const Amounts& amounts_for(Degrees law) const {
    // Each thread must ask its own copy. The result lies in the state that they share.
    return counts_weights(law) ? of_weights : std::shared_future(of_edges).get();
  }

  float degree(int node, int type) const {
    return degrees[static_cast<std::size_t>(node) * totals.cols() + type];
  }
  /// It may be absent, or private, or in no community: the graph says nothing about it.
  bool is_lone(int node) const { return lone[node]; }
  /// No edges between two types, or all, tell nothing.
  bool informative(int s, int t) const {
    return totals(s, t) > 0 && totals(s, t) < linked[s] * (linked[t] - (s == t ? 1 : 0));
  }
};

struct ColumnValue {
  int column = 0;
  float value = 0;
};

/// A row for each node of one type, without the zeros.
struct CellRows {
  int columns = 0;
  std::vector<std::int64_t> offsets = {0};
  std::vector<ColumnValue> cells;

  void end_row() { offsets.push_back(static_cast<std::int64_t>(cells.size())); }
  std::span<const ColumnValue> row(int position) const {
    return {cells.data() + offsets[position], cells.data() + offsets[position + 1]};
  }
};

/// Covariates of one law, independent given the community. Normal ones have mean 0 and variance 1.
struct ColumnData {
  Law law = Law::bernoulli;
  int count = 0;
  std::vector<float> values;  ///< A row for each node of one type; NaN where a value is missing.

  std::span<const float> row(int position) const {
    return std::span(values).subspan(static_cast<std::size_t>(position) * count, count);
  }
};

/// Multinomial counts: one categorical variable, or a bag of words.
struct Bag {
  CellRows rows;
  bool is_text = false;
};

/// The covariates that vary among the nodes of one type.
struct CovariateData {
  std::vector<ColumnData> columns;
  std::vector<Bag> bags;
};

/// One undirected graph with typed nodes.
struct Graph {
  /// The network must outlive this. It may lack some of the types.
  Graph(const Network& network, int count_of_types, bool double_cover = false);

  int node_count() const { return static_cast<int>(types.size()); }
  int type_count() const { return static_cast<int>(nodes.size()); }
  /// Of the table between the blocks of two types, s ≤ t.
  BlockMeans::Shape shape(int s, int t, std::span<const int> communities) const {
    return {communities[s], communities[t], s == t, s == t || (is_double_cover && t == s + type_count() / 2)};
  }

  std::span<const int> types;
  std::vector<std::vector<int>> nodes;  ///< For each type.
  bool is_double_cover;  ///< Of a directed graph: each type is there as senders and as receivers.
  EdgeData edges;
};

/// The classes that the user knows. Each is one of its type's clusters.
struct KnownClasses {
  KnownClasses() = default;
  /// `given` is empty, or has each node's class or −1. Throws InputError if it does not suit the network, or
  /// if a type has more classes than clusters.
  KnownClasses(const Network& network, const Labels& given, std::vector<int> cluster_counts);

  Labels classes;  ///< Empty, or for each node its class among those of its type, or −1.
  std::vector<std::vector<int>> given_numbers;  ///< For each type: the user's number for each class.
  std::vector<int> clusters;                    ///< For each type.
};

struct LayerData;

/// Its own graph is the sum of all layers, which guides the search. The likelihood reads `layers`, if there
/// are any.
struct Observations : Graph {
  /// The network must outlive this.
  explicit Observations(const Network& given, KnownClasses classes = {});

  bool has_columns() const;  ///< Any covariates but text.
  bool has_text() const;
  bool has_weights() const;
  bool has_times() const { return !network->times.empty(); }

  const Network* network;
  KnownClasses known;
  std::shared_ptr<const LayerData> layers;  ///< Null without layers, directions and times.
  std::vector<CovariateData> covariates;    ///< For each type.
};

/// In standard deviations. Normal values are cut off there, so that an outlier does not earn a community.
inline constexpr double farthest_normal = 5;

EdgeData read_edges(const Network& network, const std::vector<std::vector<int>>& nodes, bool double_cover);
void read_weights(const Network& network, EdgeData& edges);
CovariateData read_covariates(const Covariates& covariates, std::span<const int> nodes);

}  // namespace hetcov
