// Which pairs have an edge. Nodes i and j of blocks a and b meet a Poisson number of times, with the mean
// μ = θᵢθⱼω(a, b), and have an edge if they meet at all. Where every θ is 1, that is the Bernoulli
// blockmodel.
//
// Every pair adds −μ to the log likelihood, and an edge adds log μ + g(μ) more, for g(μ) = log((e^μ − 1) /
// μ). This g is convex and nearly straight, and is replaced by its tangent at the mean μ of the edges between
// a and b. The likelihood of ω is then Poisson, and the pairs without an edge enter through the blocks'
// volumes Σθ alone: a node's scores cost its degree, plus K for each block that it has an edge to.
#include <algorithm>
#include <cmath>

#include "likelihood/model/blocks.hpp"
#include "likelihood/model/propensities.hpp"
#include "likelihood/model/term.hpp"

namespace hetcov {
namespace {

/// g(μ), by its series where that is right to 10⁻⁵ or so.
float log_mean_growth(float mu) {
  return mu < 1 ? mu * (0.5F + mu * (1.0F / 24 - mu * mu / 2880)) : mu + std::log((1 - std::exp(-mu)) / mu);
}

/// g(μ) ≥ intercept + slope × μ.
struct Tangent {
  double intercept = 0;
  double slope = 0.5;
};

/// Between two blocks.
struct PairCounts {
  double edges = 0;
  double linked = 0, all = 0;  ///< Σθᵢθⱼ over the edges, and over all pairs.
};

// The likeliest ω gives the edges the mean μ = −log(1 − q), for q = linked / all. One more pair without an
// edge keeps that finite where two blocks are fully linked.
Tangent tangent_for(const PairCounts& pair) {
  const double q = pair.linked > 0 ? pair.linked / pair.all * pair.edges / (pair.edges + 1) : 0;
  if (q < 1e-2) return {};
  const double mu = -std::log1p(-q), slope = 1 / q - 1 / mu;
  return {std::log(q / mu) + mu - slope * mu, slope};
}

class EdgeTerm final : public Term {
 public:
  EdgeTerm(const Graph& graph, std::span<const int> communities, const Labels& labels, const Model& model,
           std::shared_ptr<RateTables> rates)
      : graph_(graph),
        shared_rates_(std::move(rates)),
        edges_(graph.edges),
        types_(graph.type_count()),
        blocks_(communities),
        ends_(labels.size()),
        neighbours_(*edges_.adjacency, blocks_.count()),
        pairs_(blocks_.count()),
        slopes_(blocks_.score_tables()),
        rates_(slopes_),
        reliefs_(slopes_),
        exposures_(1, std::ranges::max(communities)) {
    const std::vector<int> block_of = blocks_.of_nodes(graph.types, labels);
    for (int node = 0; node < labels.size(); ++node)
      ends_[node] = {block_of[node], edges_.is_lone(node) ? 0.0F : 1.0F};
    for (int s = 0; s < types_; ++s) {
      crowds_.emplace_back(types_, communities[s]);
      for (int t = s; t < types_; ++t) {
        if (!edges_.informative(s, t)) continue;
        RateTable& table =
            shared_rates_->try_emplace({s, t}, graph.shape(s, t, communities), model.pattern).first->second;
        const int snapshot = table.add_snapshot([this, index = tables_.size()] { load(tables_[index]); });
        tables_.push_back({s, t, &table, snapshot, {}});
      }
    }
    recount();
    if (model.degrees == Degrees::modelled) start_propensities();
  }

  void add_scores(const Visit& visit, Quad* scores) override {
    const int s = visit.type, quads = slopes_[s].quads();
    gather(visit.node);
    if (edges_.is_lone(visit.node)) return;
    Quad* exposures = exposures_.row(0);
    const Quad* own_rates = rates_[s].row(blocks_.first(s) + visit.community);
    for (int quad = 0; quad < quads; ++quad) {
      Quad exposure = -theta(visit.node) * own_rates[quad];
      for (int t = 0; t < types_; ++t) exposure += crowds_[s].row(t)[quad];
      exposures[quad] = exposure;
    }
    neighbours_.add_rows<&BlockSum::edges>(slopes_[s], 1, scores);
    neighbours_.add_rows<&BlockSum::sum>(reliefs_[s], -1, exposures);
    for (int quad = 0; quad < quads; ++quad) exposures[quad] = at_least_zero(exposures[quad]);
    if (propensities_.empty()) {
      for (int quad = 0; quad < quads; ++quad) scores[quad] -= exposures[quad];
      return;
    }
    const float present = exposures_.get(0, visit.community);
    propensities_[s].expose(visit.position, present);
    for (int quad = 0; quad < quads; ++quad)
      scores[quad] += propensities_[s].scores(visit.position, exposures[quad], present);
  }

  void move(const Visit& visit, int community) override {
    count_node(visit.node, -1, -1);
    ends_[visit.node].block = blocks_.first(visit.type) + community;
    if (!propensities_.empty() && !edges_.is_lone(visit.node)) {
      propensities_[visit.type].move(visit.position, exposures_.get(0, community));
      ends_[visit.node].value = propensities_[visit.type].theta(visit.position);
    }
    count_node(visit.node, 1, 1);
  }

  void draw_parameters(RandomStream& random) override {
    for (Table& table : tables_) {
      if (table.snapshot == 0) table.rates->draw_rates(random);
      blocks_.for_each_pair(table.s, table.t, [&](int entry, int a, int b) {
        const auto [log_rate, rate] = table.rates->rate(table.snapshot, entry);
        blocks_.set_both_ways(slopes_, a, b, log_rate + table.tangents[entry].intercept);
        blocks_.set_both_ways(rates_, a, b, rate);
        blocks_.set_both_ways(reliefs_, a, b, rate * table.tangents[entry].slope);
      });
    }
    for (int s = 0; s < types_; ++s) {
      crowds_[s] = ScoreTable(types_, blocks_.communities(s));
      for (int b = 0; b < blocks_.count(); ++b)
        crowds_[s].add(blocks_.type_of(b), static_cast<float>(volumes_[b]), rates_[s].row(b));
    }
  }

  void refit() override {
    for (int s = 0; s < propensities_.size(); ++s) {
      propensities_[s].fit();
      const std::vector<int>& nodes = graph_.nodes[s];
      for (int position = 0; position < nodes.size(); ++position)
        ends_[nodes[position]].value = edges_.is_lone(nodes[position]) ? 0 : propensities_[s].theta(position);
    }
    if (!propensities_.empty()) recount();
    for (Table& table : tables_) table.tangents.clear();
  }

  double draw_prior(RandomStream& random) override {
    double evidence = 0;
    for (const Propensities& propensities : propensities_) evidence += propensities.log_evidence();
    for (Table& table : tables_) {
      if (table.snapshot == 0) evidence += table.rates->draw_prior(random);
      for (int entry = 0; entry < table.tangents.size(); ++entry)
        evidence += table.data(entry).sum * table.tangents[entry].intercept;
    }
    return evidence + excess_over_tangents();
  }

 private:
  /// The rates between the blocks of two types, s ≤ t.
  struct Table {
    int s, t;
    RateTable* rates;
    int snapshot;                   ///< The first to have these types draws for all.
    std::vector<Tangent> tangents;  ///< Empty when they are due to be found again.

    MeanTally& data(int entry) const { return rates->data(snapshot, entry); }
  };

  float theta(int node) const { return ends_[node].value; }

  void gather(int node) {
    const EdgeEnd* ends = ends_.data();
    const int* indices = edges_.adjacency->indices.data();
    neighbours_.gather(node, [=](std::int64_t entry) { return ends[indices[entry]]; });
  }

  /// Adds the node last gathered to its block's sums, or takes it out.
  void count_node(int node, double sign, double times_each_edge) {
    const int block = ends_[node].block, s = blocks_.type_of(block);
    for (const BlockSum& to : neighbours_.reached()) pairs_.add(block, to, times_each_edge, theta(node));
    for (int t = 0; t < types_; ++t)
      crowds_[t].add(s, static_cast<float>(sign) * theta(node), rates_[t].row(block));
    volumes_[block] += sign * theta(node);
    loops_[block] += sign * std::pow(theta(node), 2);
  }

  void recount() {
    pairs_ = PairSums(blocks_.count());
    volumes_.assign(blocks_.count(), 0);
    loops_.assign(blocks_.count(), 0);
    for (int node = 0; node < graph_.node_count(); ++node) {
      gather(node);
      count_node(node, 1, 0.5);
    }
  }

  // From each node's degree against the mean degree of its block.
  void start_propensities() {
    std::vector<double> block_degrees(blocks_.count());
    for (int s = 0; s < types_; ++s) {
      const std::vector<int>& nodes = graph_.nodes[s];
      std::vector<float> degrees(nodes.size());
      for (int position = 0; position < nodes.size(); ++position) {
        for (int t = 0; t < types_; ++t)
          degrees[position] += edges_.informative(s, t) ? edges_.degree(nodes[position], t) : 0;
        block_degrees[ends_[nodes[position]].block] += degrees[position];
      }
      Propensities& propensities = propensities_.emplace_back(degrees);
      for (int position = 0; position < nodes.size(); ++position) {
        const auto [block, present] = ends_[nodes[position]];
        propensities.expose(position,
                            present > 0 ? static_cast<float>(block_degrees[block] / volumes_[block]) : 0);
      }
      propensities.fit();
    }
    refit();
  }

  // Σ g(μ) less its tangent, over the edges. Without it, a community split by degree would gain evidence
  // merely by having more tangents.
  double excess_over_tangents() const {
    if (propensities_.empty()) return 0;
    struct Line {
      float rate = 0, intercept = 0, slope = 0.5;
    };
    std::vector<Line> lines(static_cast<std::size_t>(blocks_.count()) * blocks_.count());
    bool is_dense = false;
    for (const Table& table : tables_) {
      blocks_.for_each_pair(table.s, table.t, [&](int entry, int a, int b) {
        const auto [edges, exposure] = table.data(entry);
        const Tangent tangent = table.tangents[entry];
        is_dense = is_dense || tangent.intercept != 0;
        lines[a * blocks_.count() + b] = lines[b * blocks_.count() + a] = {
            static_cast<float>(edges > 0 ? edges / exposure : 0), static_cast<float>(tangent.intercept),
            static_cast<float>(tangent.slope)};
      });
    }
    const SparseMatrix& adjacency = *edges_.adjacency;
    double excess = 0;
    for (int node = 0; is_dense && node < adjacency.rows(); ++node) {
      const Line* own = &lines[ends_[node].block * blocks_.count()];
      for (auto entry = adjacency.offsets[node];
           entry < adjacency.offsets[node + 1] && adjacency.indices[entry] < node; ++entry) {
        const EdgeEnd far = ends_[adjacency.indices[entry]];
        const Line line = own[far.block];
        const float mu = line.rate * far.value * theta(node);
        excess += log_mean_growth(mu) - line.intercept - line.slope * mu;
      }
    }
    return excess;
  }

  PairCounts counts(int a, int b) const {
    const double edges = pairs_.edges(a, b), ordered = volumes_[a] * volumes_[b];
    const double all = std::max(a == b ? (ordered - loops_[a]) / 2 : ordered, 0.0);
    return {edges, edges > 0 ? std::clamp(pairs_.sum(a, b), 0.0, all) : 0, all};
  }

  void load(Table& table) const {
    const bool due = table.tangents.empty();
    blocks_.for_each_pair(table.s, table.t, [&](int entry, int a, int b) {
      const PairCounts pair = counts(a, b);
      if (due) table.tangents.push_back(tangent_for(pair));
      table.data(entry) = {pair.edges, pair.all - table.tangents[entry].slope * pair.linked};
    });
  }

  const Graph& graph_;
  std::shared_ptr<RateTables> shared_rates_;
  const EdgeData& edges_;
  int types_;
  Blocks blocks_;
  std::vector<EdgeEnd> ends_;               ///< Each node's block and θ, which is 0 if it has no edge.
  std::vector<Propensities> propensities_;  ///< For each type, if θ is modelled.
  NeighbourSums neighbours_;
  PairSums pairs_;                       ///< Of θᵢθⱼ.
  std::vector<double> volumes_, loops_;  ///< For each block: Σθ and Σθ².
  std::vector<Table> tables_;
  std::vector<ScoreTable> slopes_, rates_, reliefs_;  ///< log ω + intercept; ω; ω × slope.
  std::vector<ScoreTable> crowds_;                    ///< For each type: types × its communities, Σθⱼω.
  ScoreTable exposures_;                              ///< Of the node last scored.
};

}  // namespace

std::unique_ptr<Term> edge_term(const Graph& graph, std::span<const int> communities, const Labels& labels,
                                const Model& model, std::shared_ptr<RateTables> rates) {
  return std::make_unique<EdgeTerm>(graph, communities, labels, model, std::move(rates));
}

}  // namespace hetcov
