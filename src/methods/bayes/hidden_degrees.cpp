#include "methods/bayes/hidden_degrees.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "likelihood/model/draws.hpp"
#include "model/block_numbers.hpp"

namespace hetcov {

HiddenDegrees::HiddenDegrees(const Blockmodel& model, const Sample& sample)
    : types_(sample.network.types),
      snapshot_nodes_(model.node_count()),
      sides_(layer_sides(sample.network)),
      laws_(model.block_degrees.begin(), model.block_degrees.end()),
      first_state_{0} {
  for (const DegreeSteps& law : laws_) first_state_.push_back(first_state_.back() + law.count());
  counts_.resize(first_state_.back());
  int first = 0;
  for (const int count : model.communities()) {
    const int states = first_state_[first + count] - first_state_[first];
    tables_.push_back({first, first_state_[first], states, ScoreTable(first_state_.back(), states),
                       ScoreTable(static_cast<int>(sides_.size()) * first_state_.back(), states),
                       Matrix(model.snapshots, states), common_ends(std::span(laws_).subspan(first, count))});
    tabulate(model, tables_.back());
    first += count;
  }
  for (const int block : node_blocks(model, sample)) {
    const std::vector<double>& values = laws_[block].values;
    const int node = static_cast<int>(states_.size());
    const auto step =
        std::lower_bound(values.begin(), values.end() - 1, sample.propensities[node]) - values.begin();
    states_.push_back(first_state_[block] + static_cast<int>(step));
    add_to_crowds(node, 1);
  }
}

// Impossible events get a probability that is merely tiny, so that they can be taken out of a sum again.
void HiddenDegrees::tabulate(const Blockmodel& model, TypeTables& type) const {
  const std::vector<Matrix> layers = model.layers();
  const int states = first_state_.back();
  std::vector<int> blocks;
  std::vector<double> theta;
  for (int block = 0; block < laws_.size(); ++block) {
    theta.append_range(laws_[block].values);
    blocks.resize(theta.size(), block);
  }
  for (int side = 0; side < sides_.size(); ++side) {
    for (int other = 0; other < states; ++other) {
      for (int column = 0; column < type.states; ++column) {
        const int own = type.first_state + column;
        const double rate = sides_[side].between(layers[sides_[side].layer], blocks[own], blocks[other]);
        const double p = std::clamp(theta[own] * theta[other] * rate, 1e-30, 1 - 1e-12),
                     absent = std::log1p(-p);
        type.absent.set(other, column, type.absent.get(other, column) + absent);
        type.log_odds.set(side * states + other, column, std::log(p) - absent);
      }
    }
  }
}

void HiddenDegrees::add_to_crowds(int node, double sign) {
  for (TypeTables& type : tables_) {
    double* crowd = &type.crowds(node / snapshot_nodes_, 0);
    for (int column = 0; column < type.states; ++column)
      crowd[column] += sign * type.absent.get(states_[node], column);
  }
}

// Neighbours in one state share a row, which bounds the work for a node of any degree.
void HiddenDegrees::weigh_states(int node, std::span<double> logs) {
  const TypeTables& type = tables_[types_[node]];
  ScoreTable linked(1, type.states);
  for (int side = 0; side < sides_.size(); ++side) {
    const SparseMatrix& edges = sides_[side].edges;
    for (auto entry = edges.offsets[node]; entry < edges.offsets[node + 1]; ++entry) {
      const int state = states_[edges.indices[entry]];
      if (counts_[state]++ == 0) touched_.push_back(state);
    }
    for (const int state : touched_) {
      linked.add(0, static_cast<float>(counts_[state]),
                 type.log_odds.row(side * first_state_.back() + state));
      counts_[state] = 0;
    }
    touched_.clear();
  }
  for (int column = 0; column < type.states; ++column) {
    logs[column] = type.crowds(node / snapshot_nodes_, column) - type.absent.get(states_[node], column) +
                   linked.get(0, column);
  }
}

void HiddenDegrees::look_at(std::span<const int> nodes) {
  nodes_ = nodes;
  rank_.reset();
  const TypeTables& type = own_type();
  likelihoods_.resize(nodes.size() * type.states);
  log_sums_.resize(nodes.size() * laws_.size());
  for (std::size_t step = 0; step < nodes.size(); ++step) {
    const std::span row = std::span(likelihoods_).subspan(step * type.states, type.states);
    weigh_states(nodes[step], row);
    for (int block = type.first_block, done = 0; done < type.states; done += laws_[block++].count())
      log_sums_[step * laws_.size() + block] = normalize_log_weights(row.subspan(done, laws_[block].count()));
  }
}

std::span<const double> HiddenDegrees::likelihoods(int step, int community) const {
  const TypeTables& type = own_type();
  const int block = type.first_block + community;
  return std::span(likelihoods_)
      .subspan(step * type.states + first_state_[block] - type.first_state, laws_[block].count());
}

// Between two ends every block has one θ, and a forward filter gives the evidence for that range of ranks.
void HiddenDegrees::draw_rank(const Matrix& others, const Transitions& transitions, RandomStream& random) {
  const std::vector<double>& ends = own_type().rank_ends;
  const auto width = [&](int range) { return ends[range] - (range > 0 ? ends[range - 1] : 0); };
  const int communities = static_cast<int>(transitions.shares.size());
  std::vector<double> evidence, chances;
  for (int range = 0; range < ends.size(); ++range) {
    rank_ = ends[range] - width(range) / 2;
    double sum = std::log(width(range));
    chances = transitions.shares;
    for (int step = 0; step < nodes_.size(); ++step) {
      for (int k = 0; k < communities; ++k)
        chances[k] = std::log(chances[k]) + others(step, k) + score(step, k);
      sum += normalize_log_weights(chances);
      const double redrawn =
          std::inner_product(chances.begin(), chances.end(), transitions.redraw.begin(), 0.0);
      for (int k = 0; k < communities; ++k)
        chances[k] = std::max(transitions.keep[k] * chances[k] + redrawn * transitions.shares[k], 1e-300);
    }
    evidence.push_back(sum);
  }
  normalize_log_weights(evidence);
  const int range = draw_index(evidence, random);
  rank_ = ends[range] - width(range) / 2;
}

double HiddenDegrees::score(int step, int community) const {
  const int block = own_type().first_block + community;
  const DegreeSteps& law = laws_[block];
  const std::span<const double> own = likelihoods(step, community);
  double sum = rank_ ? own[law.step_of(*rank_)] : 0;
  for (int at = 0; !rank_ && at < law.count(); ++at) sum += law.share(at) * own[at];
  return log_sums_[step * laws_.size() + block] + std::log(std::max(sum, 1e-300));
}

void HiddenDegrees::move(int step, int community, RandomStream& random) {
  const int node = nodes_[step], block = own_type().first_block + community;
  const DegreeSteps& law = laws_[block];
  if (!rank_) {
    work_.assign_range(likelihoods(step, community));
    double sum = 0;
    for (int at = 0; at < law.count(); ++at) sum += work_[at] *= law.share(at);
    for (double& chance : work_) chance /= sum;
  }
  const int state = first_state_[block] + (rank_ ? law.step_of(*rank_) : draw_index(work_, random));
  if (state == states_[node]) return;
  add_to_crowds(node, -1);
  states_[node] = state;
  add_to_crowds(node, 1);
}

}  // namespace hetcov
