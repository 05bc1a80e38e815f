// The weights of the edges that there are. Their logarithms, less what each end adds to all its edges, are
// normal, with a mean for each pair of blocks and one variance for each pair of types.
#include <algorithm>
#include <cmath>

#include "methods/likelihood/block_pairs.hpp"
#include "methods/likelihood/draws.hpp"
#include "methods/likelihood/term.hpp"

namespace hetcov {
namespace {

class WeightTerm final : public Term {
 public:
  WeightTerm(const Observations& observations, std::span<const int> communities, const Labels& labels)
      : edges_(observations.edges),
        blocks_(communities),
        counts_(observations, blocks_, labels, {}),
        sums_(observations, blocks_, labels, edges_.weights),
        slopes_(blocks_.score_tables()),
        costs_(slopes_) {
    for (int s = 0; s < communities.size(); ++s) {
      for (int t = s; t < communities.size(); ++t) {
        if (edges_.weight_squares(s, t) > 0)
          tables_.push_back({s, t, 1, {Law::normal, {0, 1}, blocks_.pairs(s, t)}});
      }
    }
  }

  void add_scores(const Visit& visit, Quad* scores) const override {
    const ScoreTable &slopes = slopes_[visit.type], &costs = costs_[visit.type];
    const float *sums = sums_.of_node(visit.node), *counts = counts_.of_node(visit.node);
    for (int quad = 0; quad < slopes.quads(); ++quad) {
      for (int block = 0; block < blocks_.count(); ++block) {
        scores[quad] += sums[block] * slopes.row(block)[quad] - counts[block] * costs.row(block)[quad];
      }
    }
  }

  void move(const Visit& visit, int community) override {
    const int first = blocks_.first(visit.type);
    counts_.move(visit.node, first + visit.community, first + community);
    sums_.move(visit.node, first + visit.community, first + community);
  }

  void draw_parameters(RandomStream& random) override {
    for (Table& table : tables_) {
      load(table);
      table.means.draw_means(random);
      double residual = edges_.weight_squares(table.s, table.t);
      blocks_.for_each_pair(table.s, table.t, [&](int entry, int a, int b) {
        const double mean = table.means.mean(entry).slope;
        residual += mean * (mean * counts_.between(a, b) - 2 * sums_.between(a, b));
      });
      table.precision = draw_precision(edge_count(table), residual, random);
      blocks_.for_each_pair(table.s, table.t, [&](int entry, int a, int b) {
        const Natural mean = table.means.mean(entry);
        blocks_.set_both_ways(slopes_, table.s, table.t, a, b, table.precision * mean.slope);
        blocks_.set_both_ways(costs_, table.s, table.t, a, b, table.precision * mean.cost);
      });
    }
  }

  double draw_prior(RandomStream& random) override {
    double evidence = 0;
    for (Table& table : tables_) {
      load(table);
      evidence += table.means.draw_ties(random) + edge_count(table) * std::log(table.precision) / 2 -
                  table.precision * edges_.weight_squares(table.s, table.t) / 2;
    }
    return evidence;
  }

 private:
  struct Table {
    int s, t;
    double precision;
    TiedMeans means;
  };

  double edge_count(const Table& table) const {
    return edges_.totals(table.s, table.t) / (table.s == table.t ? 2 : 1);
  }

  void load(Table& table) const {
    blocks_.for_each_pair(table.s, table.t, [&](int entry, int a, int b) {
      table.means.data(entry) = {table.precision * sums_.between(a, b),
                                 table.precision * counts_.between(a, b)};
    });
  }

  const EdgeData& edges_;
  Blocks blocks_;
  NeighbourSums counts_, sums_;
  std::vector<ScoreTable> slopes_, costs_;
  std::vector<Table> tables_;
};

}  // namespace

std::unique_ptr<Term> weight_term(const Observations& observations, std::span<const int> communities,
                                  const Labels& labels) {
  return std::make_unique<WeightTerm>(observations, communities, labels);
}

}  // namespace hetcov
