// The likelihood is a product of terms: the edges, their weights, and for each type its shares and its
// covariates.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/random.hpp"
#include "likelihood/model/edge_rates.hpp"
#include "likelihood/model/model.hpp"
#include "likelihood/model/observations.hpp"
#include "likelihood/model/scores.hpp"

namespace hetcov {

struct Visit {
  int node = 0;
  int type = 0;
  int position = 0;  ///< Among the nodes of its type.
  int community = 0;
};

class Term {
 public:
  virtual ~Term() = default;

  /// Adds the node's log likelihood in each community, up to a constant.
  virtual void add_scores(const Visit& visit, Quad* scores) = 0;
  /// Only for the node last scored.
  virtual void move(const Visit& visit, int community) = 0;
  /// Draws the parameters given the labels. Must come before the first scores.
  virtual void draw_parameters(RandomStream& random) = 0;
  /// Moves what is estimated and not drawn towards its best. Must follow the scores of all nodes.
  virtual void refit() {}
  /// Draws what the parameters' prior depends on, and returns an estimate of log p(data | labels), up to a
  /// constant that depends on the data alone.
  virtual double draw_prior(RandomStream& random) = 0;
};

// The snapshots of one layer share their `rates`. Their terms must be called in the order of their making.
/// For even or modelled degrees.
std::unique_ptr<Term> edge_term(const Graph& graph, std::span<const int> communities, const Labels& labels,
                                const Model& model,
                                std::shared_ptr<RateTables> rates = std::make_shared<RateTables>());
/// For degrees that are taken as given.
std::unique_ptr<Term> amount_term(const Graph& graph, std::span<const int> communities, const Labels& labels,
                                  const Model& model,
                                  std::shared_ptr<RateTables> rates = std::make_shared<RateTables>());
std::unique_ptr<Term> weight_term(const Graph& graph, std::span<const int> communities, const Labels& labels,
                                  const Model& model);
/// Those of the three that the model needs, for each layer. They can move the node last scored in each
/// snapshot.
std::vector<std::unique_ptr<Term>> graph_terms(const Observations& observations,
                                               const std::vector<int>& communities, const Labels& labels,
                                               const Model& model);

/// The term with its log likelihood multiplied by `trust`.
std::unique_ptr<Term> trusted(std::unique_ptr<Term> term, double trust, std::span<const int> communities);

// In these, `labels` are those of one type's nodes.
std::unique_ptr<Term> share_term(int communities, std::span<const int> labels, bool equal, double trust);
std::unique_ptr<Term> column_term(const ColumnData& data, int communities, std::span<const int> labels,
                                  bool planted);
std::unique_ptr<Term> drifting_column_term(const ColumnData& data, const LayerData& layers,
                                           std::span<const int> nodes, int communities, const Labels& labels,
                                           bool planted);
std::unique_ptr<Term> bag_term(const CellRows& bag, int communities, std::span<const int> labels);
/// Wraps terms for covariates. Needs two communities or more.
std::unique_ptr<Term> mismatch_term(std::vector<std::unique_ptr<Term>> inner, int communities,
                                    std::span<const int> labels);

}  // namespace hetcov
