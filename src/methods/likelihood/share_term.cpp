// The prior on one type's labels. Its communities have equal shares, or, as likely, Dirichlet ones.
#include <array>
#include <cmath>

#include "methods/likelihood/draws.hpp"
#include "methods/likelihood/term.hpp"

namespace hetcov {
namespace {

class ShareTerm final : public Term {
 public:
  ShareTerm(int communities, std::span<const int> labels)
      : nodes_(static_cast<double>(labels.size())), sizes_(communities), log_shares_(1, communities) {
    for (const int label : labels) ++sizes_[label];
  }

  void add_scores(const Visit&, Quad* scores) const override {
    for (int quad = 0; quad < log_shares_.quads(); ++quad) scores[quad] += log_shares_.row(0)[quad];
  }

  void move(const Visit& visit, int community) override {
    --sizes_[visit.community];
    ++sizes_[community];
  }

  void draw_parameters(RandomStream& random) override {
    for (int community = 0; community < sizes_.size(); ++community) {
      log_shares_.set(0, community,
                      equal_ ? 0 : std::log(draw_gamma(concentration + sizes_[community], random)));
    }
  }

  double draw_prior(RandomStream& random) override {
    const double communities = sizes_.size();
    double uneven = log_gamma(communities * concentration) - log_gamma(communities * concentration + nodes_);
    for (const int size : sizes_) uneven += log_gamma(concentration + size) - log_gamma(concentration);
    std::array<double, 2> chances = {-nodes_ * std::log(communities), uneven};
    const double evidence = normalize_log_weights(chances) - std::log(2);
    equal_ = draw_index(chances, random) == 0;
    return evidence;
  }

 private:
  const double concentration = 2;  // Above 1, as the user expects no empty community.

  double nodes_;
  std::vector<int> sizes_;
  ScoreTable log_shares_;
  bool equal_ = true;
};

}  // namespace

std::unique_ptr<Term> share_term(int communities, std::span<const int> labels) {
  return std::make_unique<ShareTerm>(communities, labels);
}

}  // namespace hetcov
