// The weights of the edges that there are. Their logarithms, less what each end adds to all its edges, are
// normal, with a mean for each pair of blocks and one variance for each pair of types.
#include <cmath>

#include "likelihood/model/block_means.hpp"
#include "likelihood/model/blocks.hpp"
#include "likelihood/model/term.hpp"

namespace hetcov {
namespace {

class WeightTerm final : public Term {
 public:
  WeightTerm(const Graph& graph, std::span<const int> communities, const Labels& labels, const Model& model)
      : edges_(graph.edges),
        blocks_(communities),
        block_of_(blocks_.of_nodes(graph.types, labels)),
        neighbours_(*edges_.adjacency, blocks_.count()),
        pairs_(blocks_.count()),
        slopes_(blocks_.score_tables()),
        costs_(slopes_) {
    for (int s = 0; s < communities.size(); ++s) {
      for (int t = s; t < communities.size(); ++t) {
        if (edges_.weight_squares(s, t) > 0)
          tables_.push_back({s,
                             t,
                             1,
                             {Law::normal, graph.shape(s, t, communities),
                              model.planted() ? Pattern::planted : Pattern::free}});
      }
    }
    for (int node = 0; node < labels.size(); ++node) {
      gather(node);
      count_node(node, 0.5);
    }
  }

  void add_scores(const Visit& visit, Quad* scores) override {
    gather(visit.node);
    neighbours_.add_rows<&BlockSum::sum>(slopes_[visit.type], 1, scores);
    neighbours_.add_rows<&BlockSum::edges>(costs_[visit.type], -1, scores);
  }

  void move(const Visit& visit, int community) override {
    count_node(visit.node, -1);
    block_of_[visit.node] = blocks_.first(visit.type) + community;
    count_node(visit.node, 1);
  }

  void draw_parameters(RandomStream& random) override {
    for (Table& table : tables_) {
      load(table);
      table.means.draw_means(random);
      blocks_.for_each_pair(table.s, table.t, [&](int entry, int a, int b) {
        const Natural mean = table.means.mean(entry);
        blocks_.set_both_ways(slopes_, a, b, table.precision * mean.slope);
        blocks_.set_both_ways(costs_, a, b, table.precision * mean.cost);
      });
    }
  }

  double draw_prior(RandomStream& random) override {
    double evidence = 0;
    for (Table& table : tables_) {
      load(table);
      evidence += table.means.draw_prior(random) + edge_count(table) * std::log(table.precision) / 2 -
                  table.precision * edges_.weight_squares(table.s, table.t) / 2;
    }
    return evidence;
  }

 private:
  struct Table {
    int s, t;
    double precision;
    BlockMeans means;
  };

  void gather(int node) {
    neighbours_.gather(node, [&](std::int64_t entry) {
      return EdgeEnd{block_of_[edges_.adjacency->indices[entry]], edges_.weights[entry]};
    });
  }

  void count_node(int node, double times) {
    for (const BlockSum& to : neighbours_.reached()) pairs_.add(block_of_[node], to, times);
  }

  double edge_count(const Table& table) const {
    return edges_.totals(table.s, table.t) / (table.s == table.t ? 2 : 1);
  }

  void load(Table& table) const {
    double residual = edges_.weight_squares(table.s, table.t), freedom = edge_count(table);
    blocks_.for_each_pair(table.s, table.t, [&](int, int a, int b) {
      if (pairs_.edges(a, b) > 0) residual -= std::pow(pairs_.sum(a, b), 2) / pairs_.edges(a, b), --freedom;
    });
    table.precision = residual_precision(freedom, residual);
    blocks_.for_each_pair(table.s, table.t, [&](int entry, int a, int b) {
      table.means.data(entry) = {table.precision * pairs_.sum(a, b), table.precision * pairs_.edges(a, b)};
    });
  }

  const EdgeData& edges_;
  Blocks blocks_;
  std::vector<int> block_of_;
  NeighbourSums neighbours_;
  PairSums pairs_;
  std::vector<ScoreTable> slopes_, costs_;
  std::vector<Table> tables_;
};

}  // namespace

std::unique_ptr<Term> weight_term(const Graph& graph, std::span<const int> communities, const Labels& labels,
                                  const Model& model) {
  return std::make_unique<WeightTerm>(graph, communities, labels, model);
}

}  // namespace hetcov
