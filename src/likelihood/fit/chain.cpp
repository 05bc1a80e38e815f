#include "likelihood/fit/chain.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/each.hpp"
#include "core/interrupt.hpp"
#include "likelihood/model/layer_data.hpp"

namespace hetcov {
namespace {

constexpr int sweeps_per_round = 4;
// A node this sure of one community rests until the next round. That depends on the other nodes' labels and
// not on its own, so resting favours no label.
constexpr float sure_enough_to_rest = 0.97F;
constexpr double confusable = 0.35;  // With more doubt than this, a community trades places with others.

}  // namespace

Chain::Chain(const Observations& observations, Partition start, const Model& model, const Trust& trust,
             RandomStream random)
    : observations_(&observations),
      partition_(std::move(start)),
      anchors_(observations, partition_),
      random_(random),
      doubtful_(observations.type_count()),
      chances_(1, std::ranges::max(partition_.communities)),
      marginals_(observations.types, partition_.communities) {
  const auto& [communities, labels] = partition_;
  if (trust.edges > 0) terms_ = graph_terms(observations, communities, labels, model);
  for (auto& term : terms_) term = trusted(std::move(term), trust.edges, communities);
  const std::vector<Term*> of_all_types = each(terms_, [](const auto& term) { return term.get(); });
  terms_of_type_.assign(observations.type_count(), of_all_types);
  for (int type = 0; type < observations.type_count(); ++type) {
    add_terms(type, model, trust);
    blank_scores_.push_back(blank_scores(communities[type]));
  }
}

void Chain::add_terms(int type, const Model& model, const Trust& trust) {
  const int count = partition_.communities[type];
  const CovariateData& covariates = observations_->covariates[type];
  const Labels labels = picked(partition_.labels, observations_->nodes[type]);

  const auto add = [&](std::unique_ptr<Term> term, double factor) {
    if (factor == 0) return;
    terms_.push_back(trusted(std::move(term), factor, partition_.communities));
    terms_of_type_[type].push_back(terms_.back().get());
  };
  if (observations_->has_times()) {
    persistence_.emplace_back(observations_->layers->trajectories, observations_->types, type, count,
                              partition_.labels, model.planted());
  } else {
    add(share_term(count, labels, model.planted(), trust.edges > 0 ? trust.edges : 1), 1);
  }
  std::vector<std::unique_ptr<Term>> columns;
  for (const ColumnData& data : covariates.columns) {
    columns.push_back(model.drifting
                          ? drifting_column_term(data, *observations_->layers, observations_->nodes[type],
                                                 count, labels, model.planted())
                          : column_term(data, count, labels, model.planted()));
  }
  for (const Bag& bag : covariates.bags) {
    auto term = bag_term(bag.rows, count, labels);
    bag.is_text ? add(std::move(term), trust.text) : columns.push_back(std::move(term));
  }
  if (model.mismatch && count > 1 && !columns.empty()) {
    add(mismatch_term(std::move(columns), count, labels), trust.columns);
  } else {
    for (auto& term : columns) add(std::move(term), trust.columns);
  }
}

void Chain::warm_up(int rounds) {
  for (int round = 0; round < rounds; ++round) {
    sweep_all();
    sweep_doubtful();
    if (is_at_rest()) return;
  }
}

// log p(data) is the mean of log p(data, labels), plus the labels' entropy. The chance of each sweep gives
// the entropy of each label given all the others, which is too low. That of the marginals is too high by as
// much, to second order in the correlations, so the estimate lies halfway.
void Chain::run(int rounds) {
  marginals_.clear();
  log_evidence_ = entropy_ = trajectory_entropy_ = 0;
  std::ranges::fill(changes_, 0);
  for (int round = 0; round < rounds; ++round) {
    double estimate = -sweep_all();
    for (const auto& term : terms_) estimate += term->draw_prior(random_);
    for (const Persistence& prior : persistence_) estimate += prior.log_evidence();
    log_evidence_ += estimate / rounds;
    sweep_doubtful();
  }
  for (double& change : changes_) change /= sweeps_per_round * rounds;
  // The nodes of one trajectory share their doubt.
  const double unshared = persistence_.empty() ? 1 : std::min(trajectory_entropy_ / (entropy_ + 1e-9), 1.0);
  log_evidence_ += unshared * (marginals_.entropy() - entropy_ / (sweeps_per_round * rounds)) / 2;
  // The mode has a copy for each way to number its distinct communities. The chain visits those of the
  // others.
  const Labels labels = marginals_.labels();
  for (const std::vector<double>& doubts : marginals_.doubt_by_community(labels)) {
    double numbers = static_cast<double>(doubts.size());
    for (const double doubt : doubts) log_evidence_ += doubt < confusable ? std::log(numbers--) : 0;
  }
}

std::vector<Separation> Chain::separations() {
  for (const auto& term : terms_) term->draw_parameters(random_);
  std::vector<Separation> separations;
  for (int type = 0; type < observations_->type_count(); ++type) {
    const int count = partition_.communities[type];
    auto& [mean, entropy] = separations.emplace_back(Separation{Matrix(count, count), Matrix(count, count)});
    std::vector<int> sizes(count);
    for (const int node : observations_->nodes[type]) ++sizes[partition_.labels[node]];
    for (int position = 0; position < observations_->nodes[type].size(); ++position) {
      const Visit visit = visit_of(type, position);
      score_freely(visit);
      const int own = visit.community;
      for (int other = 0; other < count; ++other) {
        const double lead = chances_.get(0, own) - chances_.get(0, other);
        mean(own, other) += lead / sizes[own];
        if (lead < 10) entropy(own, other) += std::log1p(std::exp(-std::max(lead, -10.0)));
      }
    }
  }
  return separations;
}

const ScoreTable& Chain::free_chances(int type, int position) {
  score_freely(visit_of(type, position));
  softmax(chances_.row(0), blank_scores_[type].quads());
  return chances_;
}

void Chain::anchor_afresh() {
  const auto for_each_known = [&](auto action) {
    for (int type = 0; type < observations_->type_count(); ++type) {
      for (int position = 0; position < observations_->nodes[type].size(); ++position) {
        const Visit visit = visit_of(type, position);
        if (observations_->known.classes[visit.node] >= 0) score_freely(visit), action(visit);
      }
    }
  };
  if (observations_->known.classes.empty()) return;
  for (const auto& term : terms_) term->draw_parameters(random_);
  Partition wanted = partition_;
  for_each_known([&](const Visit& visit) {
    int& best = wanted.labels[visit.node];
    for (int community = 0; community < wanted.communities[visit.type]; ++community)
      best = chances_.get(0, community) > chances_.get(0, best) ? community : best;
  });
  anchors_ = Anchors(*observations_, wanted);
  for_each_known([&](const Visit& visit) { move(visit, wanted.labels[visit.node]); });
}

void Chain::run_from(int first, int sweeps) {
  marginals_.clear();
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    check_interrupt();
    for (const auto& term : terms_) {
      if (sweep % sweeps_per_round == 0) term->draw_prior(random_);
      term->draw_parameters(random_);
    }
    for (int type = 0; type < observations_->type_count(); ++type) {
      const std::vector<int>& nodes = observations_->nodes[type];
      for (int position = std::ranges::lower_bound(nodes, first) - nodes.begin(); position < nodes.size();
           ++position) {
        marginals_.add(nodes[position], free_chances(type, position).row(0), blank_scores_[type].quads());
        draw_label(visit_of(type, position));
      }
    }
  }
}

// Returns the log probability of the labels drawn. The marginals gather the probabilities and not the draws,
// which has the same mean and far less noise.
double Chain::sweep_all() {
  if (!persistence_.empty()) return sweep_trajectories();
  check_interrupt();
  for (const auto& term : terms_) term->draw_parameters(random_);
  double log_chance = 0, chance = 1;
  restless_ = 0;
  for (int type = 0; type < observations_->type_count(); ++type) {
    const int quads = blank_scores_[type].quads();
    doubtful_[type].clear();
    for (int position = 0; position < observations_->nodes[type].size(); ++position) {
      const Visit visit = visit_of(type, position);
      score(visit);
      const float entropy = softmax(chances_.row(0), quads);
      const bool rests = largest(chances_.row(0), quads) > sure_enough_to_rest;
      if (!rests) doubtful_[type].push_back(position);
      marginals_.add(visit.node, chances_.row(0), quads, rests ? sweeps_per_round : 1);
      entropy_ += entropy * (rests ? sweeps_per_round : 1);
      const int drawn = draw_label(visit);
      restless_ += !rests || drawn != visit.community ? 1 : 0;
      chance *= chances_.get(0, drawn);
      if (chance < 1e-200) log_chance += std::log(std::exchange(chance, 1));
    }
  }
  for (const auto& term : terms_) term->refit();
  return log_chance + std::log(chance);
}

void Chain::sweep_doubtful() {
  for (int sweep = 1; sweep < sweeps_per_round; ++sweep) {
    if (!persistence_.empty()) {
      sweep_trajectories();
      continue;
    }
    for (const auto& term : terms_) term->draw_parameters(random_);
    for (int type = 0; type < observations_->type_count(); ++type) {
      const int quads = blank_scores_[type].quads();
      for (const int position : doubtful_[type]) {
        const Visit visit = visit_of(type, position);
        score(visit);
        entropy_ += softmax(chances_.row(0), quads);
        marginals_.add(visit.node, chances_.row(0), quads, 1);
        draw_label(visit);
      }
    }
  }
}

// Given all others, an individual's data at different times are independent.
double Chain::sweep_trajectories() {
  check_interrupt();
  for (const auto& term : terms_) term->draw_parameters(random_);
  const Trajectories& trajectories = observations_->layers->trajectories;
  const auto visit_at = [&](int node) {
    return Visit{node, observations_->types[node], observations_->layers->places[node].overall_position,
                 partition_.labels[node]};
  };
  changes_.resize(observations_->node_count());
  double log_chance = 0;
  std::vector<int> drawn;
  for (int individual = 0; individual < trajectories.count(); ++individual) {
    const std::span<const int> nodes = trajectories.of(individual);
    const int type = observations_->types[nodes.front()], quads = blank_scores_[type].quads();
    trajectory_.reset(static_cast<int>(nodes.size()), partition_.communities[type]);
    for (int step = 0; step < nodes.size(); ++step) {
      score(visit_at(nodes[step]));
      trajectory_.set_scores(step, chances_.row(0));
    }
    Persistence& prior = persistence_[type];
    for (const int candidate : {2, 1, 0})
      prior.observe(candidate, trajectory_.filter(prior.candidates()[candidate]));
    log_chance += trajectory_.draw(random_, drawn);
    trajectory_.smooth();
    for (int step = 0; step < nodes.size(); ++step) {
      marginals_.add(nodes[step], trajectory_.probabilities(step), quads);
      entropy_ += entropy_of(trajectory_.probabilities(step), quads);
      changes_[nodes[step]] += trajectory_.change(step);
      move(visit_at(nodes[step]), drawn[step]);
    }
  }
  for (const auto& term : terms_) term->refit();
  for (Persistence& prior : persistence_) prior.refit();
  trajectory_entropy_ -= log_chance;
  return log_chance;
}

void Chain::move(const Visit& visit, int community) {
  if (community == visit.community) return;
  for (Term* term : terms_of_type_[visit.type]) term->move(visit, community);
  partition_.labels[visit.node] = community;
}

Visit Chain::visit_of(int type, int position) const {
  const int node = observations_->nodes[type][position];
  return {node, type, position, partition_.labels[node]};
}

void Chain::score(const Visit& visit) {
  score_freely(visit);
  anchors_.restrict(visit, chances_);
}

void Chain::score_freely(const Visit& visit) {
  const ScoreTable& blank = blank_scores_[visit.type];
  std::copy_n(blank.row(0), blank.quads(), chances_.row(0));
  for (Term* term : terms_of_type_[visit.type]) term->add_scores(visit, chances_.row(0));
}

int Chain::draw_label(const Visit& visit) {
  const int community =
      draw_community(chances_, partition_.communities[visit.type], visit.community, random_.uniform());
  move(visit, community);
  return community;
}

}  // namespace hetcov
