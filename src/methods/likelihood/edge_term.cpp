// The edges' part of the likelihood. In both models a pair of nodes in blocks a and b adds
//
//     slope(a, b) × count − cost(a, b) × xᵢxⱼ.
//
// Bernoulli: x = 1. Degree-corrected: counts are Poisson, x is a node's degree towards the other's type, and
// the log likelihood is divided by the counts' dispersion. Either way the pairs without an edge enter through
// the blocks' volumes Σx alone, so a score costs O(blocks × K), and a move costs the node's degree.
#include <algorithm>
#include <cmath>
#include <numeric>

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
        first_block_(types_ + 1),
        ones_(types_, 1) {
    std::partial_sum(communities.begin(), communities.end(), first_block_.begin() + 1);
    blocks_ = first_block_.back();
    for (int s = 0; s < types_; ++s) {
      slopes_.emplace_back(blocks_, communities[s]);
      costs_.emplace_back(blocks_, communities[s]);
      crowds_.emplace_back(types_, communities[s]);
      for (int t = s; t < types_; ++t) add_table(s, t);
    }
    count_neighbours(observations.types, labels);
  }

  void add_scores(const Visit& visit, Quad* scores) const override {
    const ScoreTable &slopes = slopes_[visit.type], &crowds = crowds_[visit.type];
    const float *neighbours = &neighbours_[row(visit.node)], *x = exposures(visit.node);
    const Quad* own_cost = costs_[visit.type].row(first_block_[visit.type] + visit.community);
    for (int quad = 0; quad < slopes.quads(); ++quad) {
      Quad sum = x[visit.type] * x[visit.type] * own_cost[quad];  // A node is no part of its own crowd.
      for (int type = 0; type < types_; ++type) sum -= x[type] * crowds.row(type)[quad];
      for (int block = 0; block < blocks_; ++block) sum += neighbours[block] * slopes.row(block)[quad];
      scores[quad] += sum;
    }
  }

  void move(const Visit& visit, int community) override {
    const int from = first_block_[visit.type] + visit.community, to = first_block_[visit.type] + community;
    const float* neighbours = &neighbours_[row(visit.node)];
    for (int block = 0; block < blocks_; ++block) {
      links_(from, block) -= neighbours[block];
      links_(block, from) -= neighbours[block];
      links_(to, block) += neighbours[block];
      links_(block, to) += neighbours[block];
    }
    add_volume(visit.node, visit.type, from, -1);
    add_volume(visit.node, visit.type, to, 1);
    for (int s = 0; s < types_; ++s) sum_crowd(s, visit.type);

    const SparseMatrix& adjacency = *edges_.adjacency;
    for (auto entry = adjacency.offsets[visit.node]; entry < adjacency.offsets[visit.node + 1]; ++entry) {
      float* theirs = &neighbours_[row(adjacency.indices[entry])];
      const float count = edges_.count(entry);
      theirs[from] -= count;
      theirs[to] += count;
    }
  }

  void draw_parameters(RandomStream& random) override {
    for (Table& table : tables_) {
      load(table);
      table.means.draw_means(random);
      const int s = table.s, t = table.t;
      for_each_entry(s, t, [&](int entry, int a, int b) {
        const Natural mean = table.means.mean(entry);
        slopes_[s].set(b, a - first_block_[s], mean.slope * table.per_count);
        slopes_[t].set(a, b - first_block_[t], mean.slope * table.per_count);
        costs_[s].set(b, a - first_block_[s], mean.cost * table.per_pair);
        costs_[t].set(a, b - first_block_[t], mean.cost * table.per_pair);
      });
      sum_crowd(s, t);
      sum_crowd(t, s);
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
    double per_count, per_pair;  ///< What a count and a unit of xᵢxⱼ add to a tally.
    double without_communities;  ///< The log likelihood if every mean is the overall one.
    TiedMeans means;
  };

  std::size_t row(int node) const { return static_cast<std::size_t>(node) * blocks_; }
  const float* exposures(int node) const {
    return corrected_ ? &edges_.degrees[static_cast<std::size_t>(node) * types_] : ones_.data();
  }

  template <class Action>
  void for_each_entry(int s, int t, Action action) const {
    int entry = 0;
    for (int a = first_block_[s]; a < first_block_[s + 1]; ++a) {
      for (int b = std::max(a, first_block_[t]); b < first_block_[t + 1]; ++b) action(entry++, a, b);
    }
  }

  // Each prior has the overall mean, and is worth about one edge.
  void add_table(int s, int t) {
    const double total = edges_.totals(s, t), count = s == t ? total / 2 : total;
    if (total == 0) return;
    int entries = 0;
    for_each_entry(s, t, [&](int, int, int) { ++entries; });
    if (corrected_) {
      const double weight = 1 / edges_.dispersion(s, t);
      tables_.push_back({s, t, weight, weight / total, -weight * count, {Law::poisson, {1, 1}, entries}});
    } else if (const double p = total / edges_.pairs(s, t); p < 1) {
      const double pairs = 1 / std::min(p, 1 - p);
      const double flat = count * (std::log(p) + (1 - p) / p * std::log1p(-p));
      tables_.push_back({s, t, 1, 1, flat, {Law::bernoulli, {p * pairs, pairs}, entries}});
    }
  }

  void count_neighbours(std::span<const int> types, const Labels& labels) {
    const SparseMatrix& adjacency = *edges_.adjacency;
    std::vector<int> block_of(labels.size());
    for (int node = 0; node < labels.size(); ++node)
      block_of[node] = first_block_[types[node]] + labels[node];
    neighbours_.assign(row(adjacency.rows()), 0);
    links_ = Matrix(blocks_, blocks_);
    volumes_ = Matrix(blocks_, types_);
    loops_.assign(blocks_, 0);
    for (int node = 0; node < labels.size(); ++node) {
      float* neighbours = &neighbours_[row(node)];
      for (auto entry = adjacency.offsets[node]; entry < adjacency.offsets[node + 1]; ++entry) {
        neighbours[block_of[adjacency.indices[entry]]] += edges_.count(entry);
      }
      for (int block = 0; block < blocks_; ++block) links_(block_of[node], block) += neighbours[block];
      add_volume(node, types[node], block_of[node], 1);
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
      for (int b = first_block_[t]; b < first_block_[t + 1]; ++b) {
        sum += static_cast<float>(volumes_(b, s)) * costs.row(b)[quad];
      }
      crowds_[s].row(t)[quad] = sum;
    }
  }

  // Rounding can leave the weighted sums of an empty block just below 0.
  void load(Table& table) const {
    for_each_entry(table.s, table.t, [&](int entry, int a, int b) {
      const double pairs = volumes_(a, table.t) * volumes_(b, table.s);
      const Tally tally =
          a == b ? Tally{links_(a, a) / 2, (pairs - loops_[a]) / 2} : Tally{links_(a, b), pairs};
      table.means.data(entry) = {std::max(tally.sum, 0.0) * table.per_count,
                                 std::max(tally.exposure, 0.0) * table.per_pair};
    });
  }

  const EdgeData& edges_;
  bool corrected_;
  int types_;
  int blocks_ = 0;
  std::vector<int> first_block_;
  std::vector<float> ones_;
  std::vector<Table> tables_;
  std::vector<ScoreTable> slopes_, costs_;  ///< For each type: blocks × its communities.
  std::vector<ScoreTable> crowds_;          ///< For each type: types × its communities.
  std::vector<float> neighbours_;           ///< Nodes × blocks: counts towards each block.
  Matrix links_;                            ///< Blocks × blocks: counts over ordered pairs.
  Matrix volumes_;                          ///< Blocks × types: Σx.
  std::vector<double> loops_;               ///< For each block: Σx² towards its own type.
};

}  // namespace

std::unique_ptr<Term> edge_term(const Observations& observations, std::span<const int> communities,
                                const Labels& labels, EdgeModel model) {
  return std::make_unique<EdgeTerm>(observations, communities, labels, model);
}

}  // namespace hetcov
