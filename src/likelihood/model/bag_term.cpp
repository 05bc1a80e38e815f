// Multinomial counts of one type: words, or the levels of a categorical variable.
//
// Each community's word frequencies are Dirichlet about the overall ones. The prior's strength is learned, so
// words that say nothing about the communities count for nothing. The frequencies are integrated out: a node
// is scored on the counts of the other nodes, and its own rare words cannot hold it where it is.
#include <algorithm>
#include <cmath>
#include <utility>

#include "likelihood/model/draws.hpp"
#include "likelihood/model/term.hpp"

namespace hetcov {
namespace {

class BagTerm final : public Term {
 public:
  BagTerm(const CellRows& bag, int communities, std::span<const int> labels)
      : bag_(bag),
        communities_(communities),
        counts_(bag.columns, communities),
        total_row_(1, communities),
        totals_(communities),
        lengths_(labels.size()),
        overall_(bag.columns),
        strength_(bag.columns),
        priors_(bag.columns),
        are_ones_(std::ranges::all_of(bag.cells, [](const ColumnValue& cell) { return cell.value == 1; })),
        log_counts_(bag.columns, communities),
        log_counts_less_one_(bag.columns, communities) {
    double total = 0;
    for (int position = 0; position < labels.size(); ++position) {
      for (const ColumnValue& cell : bag.row(position)) {
        counts_.set(cell.column, labels[position], counts_.get(cell.column, labels[position]) + cell.value);
        overall_[cell.column] += cell.value;
        lengths_[position] += cell.value;
      }
      add_length(labels[position], lengths_[position]);
      total += lengths_[position];
    }
    for (double& frequency : overall_) frequency /= total;
    tabulate();
  }

  void add_scores(const Visit& visit, Quad* scores) override {
    const auto words = bag_.row(visit.position);
    if (words.empty()) return;
    const float length = lengths_[visit.position];
    // The node's own words are taken out of its own community's counts.
    const int own_quad = visit.community / 4;
    for (int quad = 0; quad < counts_.quads(); ++quad) {
      Quad sum{}, own{};
      if (quad == own_quad) own[visit.community % 4] = 1;
      if (!are_ones_) {
        for (const ColumnValue& word : words)
          sum += word.value * log_counts(word.column, quad, word.value * own);
      } else if (quad == own_quad) {
        Quad less_one{};
        for (const ColumnValue& word : words)
          sum += log_counts_.row(word.column)[quad], less_one += log_counts_less_one_.row(word.column)[quad];
        sum = own > 0 ? less_one : sum;
      } else {
        for (const ColumnValue& word : words) sum += log_counts_.row(word.column)[quad];
      }
      // log Γ(total + length) − log Γ(total) by the midpoint rule, which is exact for one word.
      const Quad total =
          at_least_zero(total_row_.row(0)[quad] - length * own) + static_cast<float>(strength_);
      scores[quad] += sum - length * log_of_positive(total + (length - 1) / 2);
    }
  }

  void move(const Visit& visit, int community) override {
    const int from = visit.community;
    for (const ColumnValue& word : bag_.row(visit.position)) {
      const float left = counts_.get(word.column, from) - word.value,
                  joined = counts_.get(word.column, community) + word.value;
      counts_.set(word.column, from, left);
      counts_.set(word.column, community, joined);
      if (!are_ones_) continue;
      const Quad logs =
          log_of_positive(at_least_zero(Quad{left, left - 1, joined, joined - 1}) + priors_[word.column]);
      log_counts_.set(word.column, from, logs[0]);
      log_counts_less_one_.set(word.column, from, logs[1]);
      log_counts_.set(word.column, community, logs[2]);
      log_counts_less_one_.set(word.column, community, logs[3]);
    }
    add_length(from, -lengths_[visit.position]);
    add_length(community, lengths_[visit.position]);
  }

  void draw_parameters(RandomStream&) override {}

  // The strength is not drawn but set to its best, which moves little once the labels have settled.
  double draw_prior(RandomStream&) override {
    if (draws_++ % 8 == 0) fit_strength();
    return log_evidence(strength_);
  }

 private:
  // Doubles or halves the strength while that helps, then takes the top of a parabola through the last three.
  void fit_strength() {
    double below = log_evidence(strength_ / 2), at = log_evidence(strength_),
           above = log_evidence(strength_ * 2);
    while (above > at && strength_ < 1e9) {
      strength_ *= 2;
      below = std::exchange(at, std::exchange(above, log_evidence(strength_ * 2)));
    }
    while (below > at && strength_ > 1) {
      strength_ /= 2;
      above = std::exchange(at, std::exchange(below, log_evidence(strength_ / 2)));
    }
    if (at > below && at > above) strength_ *= std::exp2((above - below) / (2 * (2 * at - below - above)));
    tabulate();
  }

  void add_length(int community, double length) {
    total_row_.set(0, community, totals_[community] += length);
  }

  Quad log_counts(int word, int quad, Quad less) const {
    return log_of_positive(at_least_zero(counts_.row(word)[quad] - less) + priors_[word]);
  }

  void tabulate() {
    for (int word = 0; word < bag_.columns; ++word) {
      priors_[word] = static_cast<float>(strength_ * overall_[word]);
      for (int quad = 0; are_ones_ && quad < counts_.quads(); ++quad) {
        log_counts_.row(word)[quad] = log_counts(word, quad, Quad{});
        log_counts_less_one_.row(word)[quad] = log_counts(word, quad, Quad{} + 1.0F);
      }
    }
  }

  double log_evidence(double strength) const {
    double evidence = 0;
    for (const double total : totals_) evidence += log_gamma(strength) - log_gamma(strength + total);
    for (int word = 0; word < bag_.columns; ++word) {
      const double prior = strength * overall_[word], empty = log_gamma(prior);
      for (int community = 0; community < communities_; ++community) {
        if (const double count = counts_.get(word, community); count > 0)
          evidence += log_gamma(prior + count) - empty;
      }
    }
    return evidence;
  }

  const CellRows& bag_;
  int communities_;
  ScoreTable counts_;     ///< Words × communities.
  ScoreTable total_row_;  ///< `totals_`, rounded.
  std::vector<double> totals_, lengths_, overall_;
  double strength_;
  int draws_ = 0;
  std::vector<float> priors_;  ///< Each word's count before any node is seen.
  bool are_ones_;              ///< Every word comes once, so that its logarithms can be tabulated.
  ScoreTable log_counts_, log_counts_less_one_;  ///< With the prior's counts.
};

}  // namespace

std::unique_ptr<Term> bag_term(const CellRows& bag, int communities, std::span<const int> labels) {
  return std::make_unique<BagTerm>(bag, communities, labels);
}

}  // namespace hetcov
