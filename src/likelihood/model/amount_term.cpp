// The ties of nodes whose degrees are given. The amount between nodes i and j of blocks a and b is Poisson
// with the mean θᵢθⱼω(a, b). A node without edges has θ = 0, and so the same score everywhere.
#include <algorithm>

#include "likelihood/model/blocks.hpp"
#include "likelihood/model/term.hpp"

namespace hetcov {
namespace {

class AmountTerm final : public Term {
 public:
  AmountTerm(const Graph& graph, std::span<const int> communities, const Labels& labels, const Model& model,
             std::shared_ptr<RateTables> rates)
      : adjacency_(*graph.edges.adjacency),
        amounts_(graph.edges.amounts_for(model.degrees)),
        shared_rates_(std::move(rates)),
        types_(graph.type_count()),
        blocks_(communities),
        block_of_(blocks_.of_nodes(graph.types, labels)),
        neighbours_(adjacency_, blocks_.count()),
        pairs_(blocks_.count()),
        volumes_(blocks_.count(), types_),
        loops_(blocks_.count()),
        slopes_(blocks_.score_tables()),
        rates_(slopes_) {
    for (int s = 0; s < types_; ++s) {
      crowds_.emplace_back(types_, communities[s]);
      for (int t = s; t < types_; ++t) {
        if (amounts_.units(s, t) == 0) continue;
        RateTable& table =
            shared_rates_->try_emplace({s, t}, graph.shape(s, t, communities), model.pattern).first->second;
        const int snapshot = table.add_snapshot([this, index = tables_.size()] { load(tables_[index]); });
        tables_.push_back({s, t, &table, snapshot});
      }
    }
    for (int node = 0; node < labels.size(); ++node) {
      gather(node);
      count_node(node, 1, 0.5);
    }
  }

  void add_scores(const Visit& visit, Quad* scores) override {
    const int s = visit.type;
    gather(visit.node);
    const Quad* own_rates = rates_[s].row(blocks_.first(s) + visit.community);
    const float with_itself = theta(visit.node, s) * theta(visit.node, s);
    for (int quad = 0; quad < slopes_[s].quads(); ++quad) {
      Quad sum = with_itself * own_rates[quad];
      for (int t = 0; t < types_; ++t) sum -= theta(visit.node, t) * crowds_[s].row(t)[quad];
      scores[quad] += sum;
    }
    if (!amounts_.are_weights) neighbours_.add_rows<&BlockSum::edges>(slopes_[s], 1, scores);
    neighbours_.add_rows<&BlockSum::sum>(amounts_.are_weights ? slopes_[s] : rates_[s], 1, scores);
  }

  void move(const Visit& visit, int community) override {
    count_node(visit.node, -1, -1);
    block_of_[visit.node] = blocks_.first(visit.type) + community;
    count_node(visit.node, 1, 1);
  }

  void draw_parameters(RandomStream& random) override {
    for (const Table& table : tables_) {
      if (table.snapshot == 0) table.rates->draw_rates(random);
      blocks_.for_each_pair(table.s, table.t, [&](int entry, int a, int b) {
        const auto [log_rate, rate] = table.rates->rate(table.snapshot, entry);
        blocks_.set_both_ways(slopes_, a, b, log_rate);
        blocks_.set_both_ways(rates_, a, b, rate);
      });
    }
    for (int s = 0; s < types_; ++s) {
      crowds_[s] = ScoreTable(types_, blocks_.communities(s));
      for (int b = 0; b < blocks_.count(); ++b)
        crowds_[s].add(blocks_.type_of(b), static_cast<float>(volumes_(b, s)), rates_[s].row(b));
    }
  }

  double draw_prior(RandomStream& random) override {
    double evidence = 0;
    for (const Table& table : tables_) evidence += table.snapshot == 0 ? table.rates->draw_prior(random) : 0;
    return evidence;
  }

 private:
  /// The rates between the blocks of two types, s ≤ t.
  struct Table {
    int s, t;
    RateTable* rates;
    int snapshot;  ///< The first to have these types draws for all.
  };

  float theta(int node, int type) const {
    return amounts_.thetas[static_cast<std::size_t>(node) * types_ + type];
  }

  void gather(int node) {
    const int *indices = adjacency_.indices.data(), *block_of = block_of_.data();
    const float* values = amounts_.values.data();
    neighbours_.gather(node,
                       [=](std::int64_t entry) { return EdgeEnd{block_of[indices[entry]], values[entry]}; });
  }

  /// Adds the node last gathered to its block's sums, or takes it out.
  void count_node(int node, float sign, double times_each_edge) {
    const int block = block_of_[node], s = blocks_.type_of(block);
    for (const BlockSum& to : neighbours_.reached()) pairs_.add(block, to, times_each_edge);
    for (int t = 0; t < types_; ++t) {
      volumes_(block, t) += sign * theta(node, t);
      crowds_[t].add(s, sign * theta(node, t), rates_[t].row(block));
    }
    loops_[block] += double{sign} * theta(node, s) * theta(node, s);
  }

  void load(const Table& table) const {
    blocks_.for_each_pair(table.s, table.t, [&](int entry, int a, int b) {
      const double ordered = volumes_(a, table.t) * volumes_(b, table.s);
      const double edges = pairs_.edges(a, b), sum = edges > 0 ? std::max(pairs_.sum(a, b), 0.0) : 0;
      const double all = std::max(a == b ? (ordered - loops_[a]) / 2 : ordered, 0.0);
      table.rates->data(table.snapshot, entry) =
          amounts_.are_weights ? MeanTally{sum, all} : MeanTally{edges, std::max(all - sum, 1e-4 * all)};
    });
  }

  const SparseMatrix& adjacency_;
  const Amounts& amounts_;
  std::shared_ptr<RateTables> shared_rates_;
  int types_;
  Blocks blocks_;
  std::vector<int> block_of_;
  NeighbourSums neighbours_;
  PairSums pairs_;             ///< Of the amounts' values.
  Matrix volumes_;             ///< Blocks × types: Σθ.
  std::vector<double> loops_;  ///< For each block: Σθ² towards its own type.
  std::vector<Table> tables_;
  std::vector<ScoreTable> slopes_, rates_;  ///< log ω; ω.
  std::vector<ScoreTable> crowds_;          ///< For each type: types × its communities, Σθⱼω.
};

}  // namespace

std::unique_ptr<Term> amount_term(const Graph& graph, std::span<const int> communities, const Labels& labels,
                                  const Model& model, std::shared_ptr<RateTables> rates) {
  return std::make_unique<AmountTerm>(graph, communities, labels, model, std::move(rates));
}

}  // namespace hetcov
