// The prior on one type's labels. Its communities have equal shares, or, as likely, Dirichlet ones.
#include <array>
#include <cmath>

#include "likelihood/model/draws.hpp"
#include "likelihood/model/term.hpp"

namespace hetcov {
namespace {

constexpr double concentration = 2;  // Above 1, as the user expects no empty community.

class ShareTerm final : public Term {
 public:
  // Unequal shares are trusted no more than the edges, or they would overrule the one edge of a node that has
  // no other.
  ShareTerm(int communities, std::span<const int> labels, bool equal, double trust)
      : nodes_(static_cast<double>(labels.size())),
        trust_(trust),
        sizes_(communities),
        log_shares_(1, communities),
        planted_(equal),
        equal_(planted_) {
    for (const int label : labels) ++sizes_[label];
  }

  void add_scores(const Visit&, Quad* scores) override {
    for (int quad = 0; quad < log_shares_.quads(); ++quad) scores[quad] += log_shares_.row(0)[quad];
  }

  void move(const Visit& visit, int community) override {
    --sizes_[visit.community];
    ++sizes_[community];
  }

  void draw_parameters(RandomStream& random) override {
    for (int community = 0; community < sizes_.size(); ++community) {
      log_shares_.set(0, community,
                      equal_ ? 0 : trust_ * std::log(draw_gamma(concentration + sizes_[community], random)));
    }
  }

  double draw_prior(RandomStream& random) override {
    const double communities = sizes_.size(), equal = -nodes_ * std::log(communities);
    if (planted_) return equal;
    double uneven = log_gamma(communities * concentration) - log_gamma(communities * concentration + nodes_);
    for (const int size : sizes_) uneven += log_gamma(concentration + size) - log_gamma(concentration);
    std::array<double, 2> chances = {0, uneven - equal};
    const double gain = normalize_log_weights(chances) - std::log(2);
    equal_ = draw_index(chances, random) == 0;
    return equal + trust_ * gain;
  }

 private:
  double nodes_, trust_;
  std::vector<int> sizes_;
  ScoreTable log_shares_;
  bool planted_, equal_;
};

}  // namespace

std::unique_ptr<Term> share_term(int communities, std::span<const int> labels, bool equal, double trust) {
  return std::make_unique<ShareTerm>(communities, labels, equal, trust);
}

}  // namespace hetcov
