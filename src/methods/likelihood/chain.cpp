#include "methods/likelihood/chain.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace hetcov {
namespace {

constexpr int sweeps_per_round = 4;
// A node this sure of one community rests until the next round. That depends on the other nodes' labels and
// not on its own, so resting favours no label.
constexpr float sure_enough_to_rest = 0.97F;

}  // namespace

Chain::Chain(const Observations& observations, std::vector<int> communities, Labels start, Variant variant,
             const Tempering& tempering, RandomStream random)
    : observations_(&observations),
      communities_(std::move(communities)),
      labels_(std::move(start)),
      variant_(variant),
      random_(random),
      doubtful_(observations.type_count()),
      chances_(1, *std::max_element(communities_.begin(), communities_.end())),
      marginals_(observations.nodes, communities_) {
  terms_.push_back(edge_term(observations, communities_, labels_, variant.edges));
  if (!observations.edges.weights.empty()) terms_.push_back(weight_term(observations, communities_, labels_));
  std::vector<Term*> of_all_types;
  for (const auto& term : terms_) of_all_types.push_back(term.get());
  terms_of_type_.assign(observations.type_count(), of_all_types);
  for (int type = 0; type < observations.type_count(); ++type) {
    add_terms(type, tempering);
    blank_scores_.push_back(blank_scores(communities_[type]));
  }
}

void Chain::add_terms(int type, const Tempering& tempering) {
  const int count = communities_[type];
  const CovariateData& covariates = observations_->covariates[type];
  std::vector<int> labels;
  for (const int node : observations_->nodes[type]) labels.push_back(labels_[node]);

  std::vector<Term*>& terms = terms_of_type_[type];
  const auto add = [&](std::unique_ptr<Term> term) {
    terms.push_back(terms_.emplace_back(std::move(term)).get());
  };
  add(share_term(count, labels));
  std::vector<std::unique_ptr<Term>> columns;
  for (const ColumnData& data : covariates.columns) columns.push_back(column_term(data, count, labels));
  if (variant_.mismatch && count > 1 && !columns.empty()) {
    add(mismatch_term(std::move(columns), count, labels));
  } else {
    for (auto& term : columns) add(std::move(term));
  }
  for (int bag = 0; bag < covariates.bags.size(); ++bag) {
    add(bag_term(covariates.bags[bag], count, labels, tempering.factor(type, bag)));
  }
}

double Chain::wander(double coldness) {
  const double entropy = -sweep_all(coldness);
  sweep_doubtful(coldness);
  double most = 0;
  for (int type = 0; type < communities_.size(); ++type) {
    most += observations_->nodes[type].size() * std::log(communities_[type]);
  }
  return most > 0 ? entropy / most : 1;
}

// p(data) = p(data, labels) / p(labels | data), and the chance of the sweep that led to these labels stands
// in for the divisor. It is exact if the nodes are independent given the data, and too large on average
// otherwise.
void Chain::run(int rounds) {
  marginals_.clear();
  log_evidence_ = 0;
  const int settling = rounds / 2;
  for (int round = 0; round < rounds; ++round) {
    double estimate = -sweep_all(1);
    for (const auto& term : terms_) estimate += term->draw_prior(random_);
    if (round >= settling) log_evidence_ += estimate / (rounds - settling);
    sweep_doubtful(1);
  }
}

// Returns the log probability of the labels drawn. The marginals gather the probabilities and not the draws,
// which has the same mean and far less noise.
double Chain::sweep_all(float coldness) {
  for (const auto& term : terms_) term->draw_parameters(random_);
  double log_chance = 0, chance = 1;
  for (int type = 0; type < communities_.size(); ++type) {
    const std::vector<int>& nodes = observations_->nodes[type];
    const int quads = blank_scores_[type].quads();
    doubtful_[type].clear();
    for (int position = 0; position < nodes.size(); ++position) {
      const Visit visit{nodes[position], type, position, labels_[nodes[position]]};
      weigh(visit, coldness);
      const bool rests = largest(chances_.row(0), quads) > sure_enough_to_rest;
      if (!rests) doubtful_[type].push_back(position);
      marginals_.add(visit.node, chances_.row(0), quads, rests ? sweeps_per_round : 1);
      chance *= chances_.get(0, draw_label(visit));
      if (chance < 1e-200) log_chance += std::log(std::exchange(chance, 1));
    }
  }
  return log_chance + std::log(chance);
}

void Chain::sweep_doubtful(float coldness) {
  for (int sweep = 1; sweep < sweeps_per_round; ++sweep) {
    for (const auto& term : terms_) term->draw_parameters(random_);
    for (int type = 0; type < communities_.size(); ++type) {
      for (const int position : doubtful_[type]) {
        const int node = observations_->nodes[type][position];
        const Visit visit{node, type, position, labels_[node]};
        weigh(visit, coldness);
        marginals_.add(node, chances_.row(0), blank_scores_[type].quads(), 1);
        draw_label(visit);
      }
    }
  }
}

void Chain::weigh(const Visit& visit, float coldness) {
  const ScoreTable& blank = blank_scores_[visit.type];
  Quad* scores = chances_.row(0);
  for (int quad = 0; quad < blank.quads(); ++quad) scores[quad] = blank.row(0)[quad];
  for (const Term* term : terms_of_type_[visit.type]) term->add_scores(visit, scores);
  softmax(scores, blank.quads(), coldness);
}

int Chain::draw_label(const Visit& visit) {
  const int community =
      draw_community(chances_, communities_[visit.type], visit.community, random_.uniform());
  if (community != visit.community) {
    for (Term* term : terms_of_type_[visit.type]) term->move(visit, community);
    labels_[visit.node] = community;
  }
  return community;
}

}  // namespace hetcov
