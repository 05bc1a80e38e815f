// Which pairs have an edge. In both models a pair of nodes in blocks a and b adds to the log likelihood
//
//     slope(a, b) × edge − cost(a, b) × xᵢxⱼ.
//
// Bernoulli: x = 1. Degree-corrected: edges are Poisson, x is a node's degree towards the other's type, and
// the log likelihood is divided by the edges' dispersion. Either way the pairs without an edge enter through
// the blocks' volumes Σx alone, so a score costs O(blocks × K), and a move costs the node's degree.
#include <algorithm>
#include <cmath>

#include "methods/likelihood/block_pairs.hpp"
#include "methods/likelihood/term.hpp"

namespace hetcov {
namespace {

class EdgeTerm final : public Term {
 public:
  EdgeTerm(const Observations& observations, std::span<const int> communities, const Labels& labels,
           EdgeModel model)
      : edges_(observations.edges),
        corrected_(model == EdgeModel::degree_corrected),
        types_(observations.type_count()),
        blocks_(communities),
        links_(observations, blocks_, labels, {}),
        ones_(types_, 1),
        slopes_(blocks_.score_tables()),
        costs_(slopes_),
        volumes_(blocks_.count(), types_),
        loops_(blocks_.count()) {
    for (int s = 0; s < types_; ++s) {
      crowds_.emplace_back(types_, communities[s]);
      for (int t = s; t < types_; ++t) add_table(s, t);
      for (const int node : observations.nodes[s]) add_volume(node, s, blocks_.first(s) + labels[node], 1);
    }
  }

  void add_scores(const Visit& visit, Quad* scores) const override {
    const ScoreTable &slopes = slopes_[visit.type], &crowds = crowds_[visit.type];
    const float *links = links_.of_node(visit.node), *x = exposures(visit.node);
    const Quad* own_cost = costs_[visit.type].row(blocks_.first(visit.type) + visit.community);
    const int blocks = blocks_.count();
    for (int quad = 0; quad < slopes.quads(); ++quad) {
      Quad sum = x[visit.type] * x[visit.type] * own_cost[quad];  // A node is no part of its own crowd.
      for (int type = 0; type < types_; ++type) sum -= x[type] * crowds.row(type)[quad];
      for (int block = 0; block < blocks; ++block) sum += links[block] * slopes.row(block)[quad];
      scores[quad] += sum;
    }
  }

  void move(const Visit& visit, int community) override {
    const int from = blocks_.first(visit.type) + visit.community, to = blocks_.first(visit.type) + community;
    links_.move(visit.node, from, to);
    add_volume(visit.node, visit.type, from, -1);
    add_volume(visit.node, visit.type, to, 1);
    for (int s = 0; s < types_; ++s) sum_crowd(s, visit.type);
  }

  void draw_parameters(RandomStream& random) override {
    for (Table& table : tables_) {
      load(table);
      table.means.draw_means(random);
      blocks_.for_each_pair(table.s, table.t, [&](int entry, int a, int b) {
        const Natural mean = table.means.mean(entry);
        blocks_.set_both_ways(slopes_, table.s, table.t, a, b, mean.slope * table.per_edge);
        blocks_.set_both_ways(costs_, table.s, table.t, a, b, mean.cost * table.per_pair);
      });
      sum_crowd(table.s, table.t);
      sum_crowd(table.t, table.s);
    }
  }

  // Each model is measured against its own form without communities, and `degree_evidence` joins the two.
  double draw_prior(RandomStream& random) override {
    double evidence = corrected_ ? edges_.degree_evidence : 0;
    for (Table& table : tables_) {
      load(table);
      evidence += table.means.draw_ties(random) - table.without_communities;
    }
    return evidence;
  }

 private:
  /// The means between the blocks of two types, s ≤ t.
  struct Table {
    int s, t;
    double per_edge, per_pair;   ///< What an edge and a unit of xᵢxⱼ add to a tally.
    double without_communities;  ///< The log likelihood if every mean is the overall one.
    TiedMeans means;
  };

  const float* exposures(int node) const {
    return corrected_ ? &edges_.degrees[static_cast<std::size_t>(node) * types_] : ones_.data();
  }

  // Each prior has the overall mean, and is worth about one edge. No edges, or all, tell nothing.
  void add_table(int s, int t) {
    const double total = edges_.totals(s, t), count = s == t ? total / 2 : total;
    if (total == 0 || total == edges_.pairs(s, t)) return;
    const int entries = blocks_.pairs(s, t);
    if (corrected_) {
      const double weight = 1 / edges_.dispersion(s, t);
      tables_.push_back({s, t, weight, weight / total, -weight * count, {Law::poisson, {1, 1}, entries}});
    } else {
      const double p = total / edges_.pairs(s, t), pairs = 1 / std::min(p, 1 - p);
      const double flat = count * (std::log(p) + (1 - p) / p * std::log1p(-p));
      tables_.push_back({s, t, 1, 1, flat, {Law::bernoulli, {p * pairs, pairs}, entries}});
    }
  }

  void add_volume(int node, int type, int block, double sign) {
    const float* x = exposures(node);
    for (int t = 0; t < types_; ++t) volumes_(block, t) += sign * x[t];
    loops_[block] += sign * x[type] * x[type];
  }

  /// What all nodes of type t cost a node of type s, for each unit of its exposure.
  void sum_crowd(int s, int t) {
    const ScoreTable& costs = costs_[s];
    for (int quad = 0; quad < costs.quads(); ++quad) {
      Quad sum{};
      for (int b = blocks_.first(t); b < blocks_.first(t + 1); ++b) {
        sum += static_cast<float>(volumes_(b, s)) * costs.row(b)[quad];
      }
      crowds_[s].row(t)[quad] = sum;
    }
  }

  void load(Table& table) const {
    blocks_.for_each_pair(table.s, table.t, [&](int entry, int a, int b) {
      const double ordered = volumes_(a, table.t) * volumes_(b, table.s);
      const double pairs = a == b ? (ordered - loops_[a]) / 2 : ordered;
      table.means.data(entry) = {links_.between(a, b) * table.per_edge, pairs * table.per_pair};
    });
  }

  const EdgeData& edges_;
  bool corrected_;
  int types_;
  Blocks blocks_;
  NeighbourSums links_;
  std::vector<float> ones_;
  std::vector<Table> tables_;
  std::vector<ScoreTable> slopes_, costs_;
  std::vector<ScoreTable> crowds_;  ///< For each type: types × its communities.
  Matrix volumes_;                  ///< Blocks × types: Σx.
  std::vector<double> loops_;       ///< For each block: Σx² towards its own type.
};

}  // namespace

std::unique_ptr<Term> edge_term(const Observations& observations, std::span<const int> communities,
                                const Labels& labels, EdgeModel model) {
  return std::make_unique<EdgeTerm>(observations, communities, labels, model);
}

}  // namespace hetcov
