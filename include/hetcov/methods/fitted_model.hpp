// The blockmodel that `refined` fits to a network, and what can be asked of it. Each question takes the
// network that was fitted. `sample_network(fit.parameters, seed)` simulates another like it.
//
//     const FittedModel fit = fit_blockmodel(Problem(network, {3}));
//     for (const PredictedEdge& edge : likeliest_missing_edges(network, fit, 10)) …
#pragma once

#include <cstdint>
#include <hetcov/methods/method.hpp>
#include <hetcov/model/blockmodel.hpp>
#include <span>
#include <string>
#include <vector>

namespace hetcov {

/// One partition, drawn from the posterior.
struct BlockDraw {
  std::vector<int> communities;  ///< K for each type.
  Labels labels;
};

struct FittedModel {
  /// Within each type, clusters are numbered as they first appear, and empty ones come last.
  Clustering clustering;
  std::vector<int> communities;  ///< K for each type.
  SparseMatrix membership;       ///< Nodes × the largest K: each cluster's probability, unless below 10⁻⁶.
  double log_evidence = 0;       ///< In nats, against one community in each type.
  /// The variant of the model and the weights of its sources, as numbers that hetcov alone reads.
  NamedNumbers variant;
  std::uint64_t seed = 1;

  Labels known;  ///< Empty, or each node's known class, with −1 where it has none.
  /// With `known`, for each type: the class that each cluster holds, or −1.
  std::vector<std::vector<int>> cluster_classes;
  /// With `known`: the probability that a node's own edges and covariates give its class; NaN without one.
  std::vector<double> plausibility;

  Blockmodel parameters;
  std::vector<Matrix> rate_low, rate_high;  ///< For each layer, the 95% intervals of the entries of P.
  std::vector<BlockDraw> draws;             ///< At the finest level that the evidence supports.
};

/// Fits the model of `refined`. Nodes with a class in `known` keep it, and each class of a type is one of its
/// clusters. Throws InputError if a type has more classes than clusters, or if `options.time` is not joint.
FittedModel fit_blockmodel(const Problem& problem, const ClusteringOptions& options = {},
                           const Labels& known = {});

/// For each type, its known classes and the groups that clearly belong to none; the choice of K for a type
/// without classes. A type's entry in `range.fixed` overrules both.
KChoice choose_k_given_classes(const Network& network, const Labels& known, const KRange& range = {},
                               const ClusteringOptions& options = {}, std::uint64_t seed = 1);

struct PredictedEdge {
  int source = 0;
  int target = 0;
  double probability = 0;  ///< Of an edge in any layer; from the source to the target if edges are directed.
};

/// Fills in the probabilities, whether or not the pairs have an edge now. That of a loop is 0.
/// Throws InputError on an unknown node.
void predict_edges(const Network& network, const FittedModel& fit, std::span<PredictedEdge> pairs);

/// At most `count` pairs without an edge, the likeliest first. Over time, they are of the last snapshot.
std::vector<PredictedEdge> likeliest_missing_edges(const Network& network, const FittedModel& fit, int count);

/// New nodes × the largest K: their probabilities for the fit's clusters, which stay as they are. `extended`
/// has the fitted nodes first, then the new ones, and the same types, layers, columns and features.
/// Throws InputError if it does not, or if it has times.
Matrix place_new_nodes(const Network& extended, const FittedModel& fit);

/// One number that is worked out alike for the network and for samples of its fit.
struct CheckedStatistic {
  std::string name;         ///< Such as "triangles".
  std::string description;  ///< What it measures, in words.
  double observed = 0;
  std::vector<double> samples;
  std::string finding;  ///< What the model misses, in words; empty if the samples are like the network.
};

/// Those statistics that the network has: a bipartite one has no triangles. Throws InputError below 20
/// samples.
std::vector<CheckedStatistic> check_fit(const Network& network, const FittedModel& fit, int samples = 50,
                                        std::uint64_t seed = 1);

}  // namespace hetcov
