// The probability of an edge is the mean, over the fit's draws, of 1 − exp(−θᵢθⱼω), where ω is the rate
// between the two nodes' blocks in that draw.
#include <fmt/format.h>

#include <cmath>
#include <hetcov/core/error.hpp>
#include <queue>
#include <unordered_set>

#include "core/each.hpp"
#include "core/interrupt.hpp"
#include "core/parallel.hpp"
#include "methods/fitted/edge_chances.hpp"
#include "network/snapshots.hpp"

namespace hetcov {
namespace {

/// The pairs of some nodes, by descending probability in one draw.
class RankedPairs {
 public:
  RankedPairs(const EdgeChances& chances, int draw, const std::vector<std::vector<int>>& senders,
              const std::vector<std::vector<int>>& receivers)
      : chances_(&chances), draw_(draw), types_(static_cast<int>(senders.size())) {
    const Blocks& blocks = chances.blocks(draw);
    const auto by_block = [&](const std::vector<std::vector<int>>& orders) {
      std::vector<std::vector<int>> lists(static_cast<std::size_t>(blocks.count()) * types_);
      for (int type = 0; type < types_; ++type) {
        for (const int node : orders[type]) lists[chances.block(node, draw) * types_ + type].push_back(node);
      }
      return lists;
    };
    senders_ = by_block(senders);
    receivers_ = by_block(receivers);
    for (int a = 0; a < blocks.count(); ++a) {
      for (int b = chances.directed() ? 0 : a; b < blocks.count(); ++b)
        push(a * types_ + blocks.type_of(b), b * types_ + blocks.type_of(a), 0, -1);
    }
  }

  /// That of the next pair; 0 when none is left.
  double probability() const { return queue_.empty() ? 0 : -std::expm1(-queue_.top().meetings); }

  std::pair<int, int> next() {
    const Place place = queue_.top();
    queue_.pop();
    push(place.from, place.to, place.sender, place.receiver + 1);
    if (place.receiver == first_receiver(place.from, place.to, place.sender))
      push(place.from, place.to, place.sender + 1, -1);
    return {senders_[place.from][place.sender], receivers_[place.to][place.receiver]};
  }

 private:
  struct Place {
    float meetings;
    int from, to, sender, receiver;  ///< Two lists, and a position in each.
    bool operator<(const Place& other) const { return meetings < other.meetings; }
  };

  int first_receiver(int from, int to, int sender) const {
    return from == to && !chances_->directed() ? sender + 1 : 0;
  }

  /// A receiver of −1 is the sender's first.
  void push(int from, int to, int sender, int receiver) {
    if (receiver < 0) receiver = first_receiver(from, to, sender);
    if (sender >= senders_[from].size() || receiver >= receivers_[to].size()) return;
    const float meetings = chances_->meetings(senders_[from][sender], receivers_[to][receiver], draw_);
    if (meetings > 0) queue_.push({meetings, from, to, sender, receiver});
  }

  const EdgeChances* chances_;
  int draw_, types_;
  std::vector<std::vector<int>> senders_, receivers_;  ///< For each block and other type, by descending θ.
  std::priority_queue<Place> queue_;
};

std::vector<RankedPairs> rankings_of(const Network& network, const EdgeChances& chances) {
  const std::vector<int> present = nodes_by_time(network).back();
  std::vector<std::vector<int>> senders(network.type_count(), present), receivers = senders;
  for (int type = 0; type < network.type_count(); ++type) {
    std::ranges::stable_sort(senders[type], std::greater(),
                             [&](int node) { return chances.sending(node, type); });
    std::ranges::stable_sort(receivers[type], std::greater(),
                             [&](int node) { return chances.receiving(node, type); });
  }
  return each(first_numbers(chances.draws()),
              [&](int draw) { return RankedPairs(chances, draw, senders, receivers); });
}

}  // namespace

void predict_edges(const Network& network, const FittedModel& fit, std::span<PredictedEdge> pairs) {
  for (const PredictedEdge& pair : pairs) {
    if (std::min(pair.source, pair.target) < 0 || std::max(pair.source, pair.target) >= network.node_count())
      throw InputError(
          fmt::format("the pair ({}, {}) has a node that the network lacks", pair.source, pair.target));
  }
  const EdgeChances chances(network, fit);
  const std::size_t chunks = (pairs.size() + chunk_nodes - 1) / chunk_nodes;
  parallel_for(static_cast<int>(chunks), [&](int chunk) {
    for (PredictedEdge& pair :
         pairs | std::views::drop(std::size_t{chunk_nodes} * chunk) | std::views::take(chunk_nodes))
      pair.probability = chances.probability(pair.source, pair.target);
  });
}

// The threshold algorithm of Fagin, Lotem and Naor (2003). Each draw lists its likeliest pairs in turn. A
// pair that none has listed yet is no likelier than the mean of their next ones, which ends the search. Where
// the draws hardly agree that would take nearly all pairs, so the search also ends at a budget.
std::vector<PredictedEdge> likeliest_missing_edges(const Network& network, const FittedModel& fit,
                                                   int count) {
  if (count < 1) return {};
  const EdgeChances chances(network, fit);
  std::vector<RankedPairs> rankings = rankings_of(network, chances);
  const auto is_likelier = [](const PredictedEdge& one, const PredictedEdge& other) {
    return std::tuple(-one.probability, one.source, one.target) <
           std::tuple(-other.probability, other.source, other.target);
  };
  std::priority_queue<PredictedEdge, std::vector<PredictedEdge>, decltype(is_likelier)> best(is_likelier);
  std::unordered_set<std::int64_t> taken;
  std::int64_t budget =
      (std::int64_t{100'000} + network.node_count() + std::int64_t{10} * count) * chances.draws();
  for (double bound = 1;
       bound > 0 && budget > 0 && (best.size() < count || best.top().probability < bound);) {
    check_interrupt();
    bound = 0;
    for (RankedPairs& ranking : rankings) {
      if (ranking.probability() == 0) continue;
      auto [source, target] = ranking.next();
      bound += ranking.probability() / chances.draws();
      if (!network.directed && source > target) std::swap(source, target);
      if (source == target || chances.has_edge(source, target)) continue;
      --budget;
      const PredictedEdge pair{source, target, chances.probability(source, target)};
      if (best.size() == count && !is_likelier(pair, best.top())) continue;
      if (!taken.insert(std::int64_t{source} * network.node_count() + target).second) continue;
      best.push(pair);
      if (best.size() > count) best.pop();
    }
  }
  std::vector<PredictedEdge> edges(best.size());
  for (PredictedEdge& edge : edges | std::views::reverse) edge = best.top(), best.pop();
  return edges;
}

}  // namespace hetcov
