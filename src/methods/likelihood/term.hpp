// The likelihood is a product of terms: the edges, their weights, and for each type its shares and its
// covariates. A term keeps the counts that it needs, so that scoring a node does not walk its neighbours.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/random.hpp"
#include "methods/likelihood/observations.hpp"
#include "methods/likelihood/scores.hpp"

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
  virtual void add_scores(const Visit& visit, Quad* scores) const = 0;
  virtual void move(const Visit& visit, int community) = 0;
  /// Draws the parameters given the labels. Must come before the first scores.
  virtual void draw_parameters(RandomStream& random) = 0;
  /// Draws what the parameters' prior depends on, and returns an estimate of log p(data | labels), up to a
  /// constant that depends on the data alone.
  virtual double draw_prior(RandomStream& random) = 0;
};

std::unique_ptr<Term> edge_term(const Observations& observations, std::span<const int> communities,
                                const Labels& labels, EdgeModel model);
std::unique_ptr<Term> weight_term(const Observations& observations, std::span<const int> communities,
                                  const Labels& labels);

// In these, `labels` are those of one type's nodes.
std::unique_ptr<Term> share_term(int communities, std::span<const int> labels);
std::unique_ptr<Term> column_term(const ColumnData& data, int communities, std::span<const int> labels);
std::unique_ptr<Term> bag_term(const CellRows& bag, int communities, std::span<const int> labels,
                               double tempering);
/// Wraps column terms. Needs two communities or more.
std::unique_ptr<Term> mismatch_term(std::vector<std::unique_ptr<Term>> columns, int communities,
                                    std::span<const int> labels);

}  // namespace hetcov
