// Terms that are a product over snapshots: the edges and weights of each layer, and covariates that drift.
#include <cmath>
#include <deque>

#include "likelihood/model/edge_rates.hpp"
#include "likelihood/model/layer_data.hpp"
#include "likelihood/model/term.hpp"
#include "network/layers.hpp"

namespace hetcov {
namespace {

/// A part for each snapshot, or null where it has no data. Each part remembers the node that it last scored.
class SnapshotTerm : public Term {
 public:
  void draw_parameters(RandomStream& random) override {
    for (const auto& part : parts_) {
      if (part) part->draw_parameters(random);
    }
  }
  void refit() override {
    for (const auto& part : parts_) {
      if (part) part->refit();
    }
  }
  double draw_prior(RandomStream& random) override {
    double evidence = baseline_;
    for (const auto& part : parts_) evidence += part ? part->draw_prior(random) : 0;
    return evidence;
  }

 protected:
  std::vector<std::unique_ptr<Term>> parts_;
  double baseline_ = 0;
};

/// In a directed layer a node is two of the double cover's, a sender and a receiver, with one label.
class LayerTerm final : public SnapshotTerm {
 public:
  LayerTerm(const LayerData& data, std::vector<std::unique_ptr<Term>> parts, std::span<const int> communities)
      : data_(data), types_(static_cast<int>(communities.size())), unused_(1, std::ranges::max(communities)) {
    parts_ = std::move(parts);
  }

  void add_scores(const Visit& visit, Quad* scores) override {
    Term* part = parts_[data_.places[visit.node].time].get();
    if (part == nullptr) return;
    part->add_scores(sender(visit), scores);
    if (data_.directed) part->add_scores(receiver(visit), scores);
  }

  void move(const Visit& visit, int community) override {
    Term* part = parts_[data_.places[visit.node].time].get();
    if (part == nullptr) return;
    if (data_.directed) {
      part->move(receiver(visit), community);
      std::fill_n(unused_.row(0), unused_.quads(), Quad{});
      part->add_scores(sender(visit), unused_.row(0));
    }
    part->move(sender(visit), community);
  }

 private:
  Visit sender(const Visit& visit) const {
    const LayerData::Place& place = data_.places[visit.node];
    return {place.node, visit.type, place.position, visit.community};
  }
  Visit receiver(const Visit& visit) const {
    Visit other = sender(visit);
    other.node += static_cast<int>(data_.snapshots[data_.places[visit.node].time].size());
    other.type += types_;
    return other;
  }

  const LayerData& data_;
  int types_;
  ScoreTable unused_;
};

/// The values of one column among some nodes.
struct ColumnMoments {
  double count = 0, sum = 0, squares = 0;

  double mean() const { return sum / count; }
  double variance() const { return count > 1 ? squares / count - mean() * mean() : 0; }
  bool varies() const { return variance() > 1e-6; }
  /// With one mean for all nodes, less what it costs to learn that and a normal variance.
  double log_evidence(Law law) const {
    const double cost = std::log1p(count) / 2;
    if (law == Law::normal) return -count * std::log(std::max(variance(), 0.01)) / 2 - 2 * cost;
    return (varies() ? sum * std::log(mean()) + (count - sum) * std::log1p(-mean()) : 0) - cost;
  }
};

std::vector<ColumnMoments> moments_of(const ColumnData& data, std::span<const int> positions) {
  std::vector<ColumnMoments> moments(data.count);
  for (const int position : positions) {
    for (int column = 0; column < data.count; ++column) {
      ColumnMoments& own = moments[column];
      if (const double value = data.row(position)[column]; !std::isnan(value))
        ++own.count, own.sum += value, own.squares += value * value;
    }
  }
  return moments;
}

/// Those rows, in the columns that vary among them. Normal ones are standardised afresh.
ColumnData some_rows(const ColumnData& data, std::span<const int> positions,
                     const std::vector<ColumnMoments>& moments) {
  ColumnData some{data.law, static_cast<int>(std::ranges::count_if(moments, &ColumnMoments::varies)), {}};
  for (const int position : positions) {
    for (int column = 0; column < data.count; ++column) {
      const ColumnMoments& own = moments[column];
      const double value = data.row(position)[column];
      if (own.varies())
        some.values.push_back(static_cast<float>(
            data.law == Law::normal ? (value - own.mean()) / std::sqrt(own.variance()) : value));
    }
  }
  return some;
}

/// A column term's evidence is against one mean for all its nodes, so the baseline holds what a mean for each
/// snapshot gains over that.
class DriftingColumnTerm final : public SnapshotTerm {
 public:
  DriftingColumnTerm(const ColumnData& data, const LayerData& layers, std::span<const int> nodes,
                     int communities, const Labels& labels, bool planted)
      : layers_(layers), nodes_(nodes) {
    std::vector<std::vector<int>> positions(layers.snapshots.size());
    std::vector<int> all(nodes.size());
    for (int position = 0; position < nodes.size(); ++position)
      positions[layers.places[nodes[position]].time].push_back(all[position] = position);
    for (const ColumnMoments& moments : moments_of(data, all)) baseline_ -= moments.log_evidence(data.law);
    for (const std::vector<int>& at_time : positions) {
      const std::vector<ColumnMoments> moments = moments_of(data, at_time);
      for (const ColumnMoments& own : moments) baseline_ += own.log_evidence(data.law);
      const ColumnData& some = data_.emplace_back(some_rows(data, at_time, moments));
      parts_.push_back(some.count > 0 ? column_term(some, communities, picked(labels, at_time), planted)
                                      : nullptr);
    }
  }

  void add_scores(const Visit& visit, Quad* scores) override {
    const LayerData::Place& place = layers_.places[nodes_[visit.position]];
    if (parts_[place.time])
      parts_[place.time]->add_scores({place.node, visit.type, place.position, visit.community}, scores);
  }
  void move(const Visit& visit, int community) override {
    const LayerData::Place& place = layers_.places[nodes_[visit.position]];
    if (parts_[place.time])
      parts_[place.time]->move({place.node, visit.type, place.position, visit.community}, community);
  }

 private:
  const LayerData& layers_;
  std::span<const int> nodes_;
  std::deque<ColumnData> data_;
};

}  // namespace

std::vector<std::unique_ptr<Term>> graph_terms(const Observations& observations,
                                               const std::vector<int>& communities, const Labels& labels,
                                               const Model& model) {
  const auto tie_term = model.takes_degrees_as_given() ? amount_term : edge_term;
  const auto has_weight_term = [&](const Graph& graph) {
    return !graph.edges.weights.empty() && model.degrees != Degrees::weighted;
  };
  std::vector<std::unique_ptr<Term>> terms;
  if (!observations.layers) {
    terms.push_back(tie_term(observations, communities, labels, model, std::make_shared<RateTables>()));
    if (has_weight_term(observations)) terms.push_back(weight_term(observations, communities, labels, model));
    return terms;
  }
  const LayerData& data = *observations.layers;
  const std::vector<int> of_graphs = for_both_ends(communities, data.directed);
  for (const std::vector<Graph>& layer : data.graphs) {
    const auto rates = std::make_shared<RateTables>();
    std::vector<std::unique_ptr<Term>> ties(layer.size()), weights(layer.size());
    for (int time = 0; time < layer.size(); ++time) {
      const Labels own = data.labels_at(time, labels);
      ties[time] = tie_term(layer[time], of_graphs, own, model, rates);
      if (has_weight_term(layer[time])) weights[time] = weight_term(layer[time], of_graphs, own, model);
    }
    terms.push_back(std::make_unique<LayerTerm>(data, std::move(ties), communities));
    if (std::ranges::any_of(layer, has_weight_term))
      terms.push_back(std::make_unique<LayerTerm>(data, std::move(weights), communities));
  }
  return terms;
}

std::unique_ptr<Term> drifting_column_term(const ColumnData& data, const LayerData& layers,
                                           std::span<const int> nodes, int communities, const Labels& labels,
                                           bool planted) {
  return std::make_unique<DriftingColumnTerm>(data, layers, nodes, communities, labels, planted);
}

}  // namespace hetcov
