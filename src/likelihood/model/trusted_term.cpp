// A term whose log likelihood is multiplied by a factor.
#include <algorithm>

#include "likelihood/model/term.hpp"

namespace hetcov {
namespace {

class TrustedTerm final : public Term {
 public:
  TrustedTerm(std::unique_ptr<Term> inner, double trust, std::span<const int> communities)
      : inner_(std::move(inner)), trust_(trust) {
    for (const int count : communities) scores_.emplace_back(1, count);
  }

  void add_scores(const Visit& visit, Quad* scores) override {
    ScoreTable& own = scores_[visit.type];
    std::fill_n(own.row(0), own.quads(), Quad{});
    inner_->add_scores(visit, own.row(0));
    for (int quad = 0; quad < own.quads(); ++quad)
      scores[quad] += static_cast<float>(trust_) * own.row(0)[quad];
  }
  void move(const Visit& visit, int community) override { inner_->move(visit, community); }
  void draw_parameters(RandomStream& random) override { inner_->draw_parameters(random); }
  void refit() override { inner_->refit(); }
  double draw_prior(RandomStream& random) override { return trust_ * inner_->draw_prior(random); }

 private:
  std::unique_ptr<Term> inner_;
  double trust_;
  std::vector<ScoreTable> scores_;  ///< For each type.
};

}  // namespace

std::unique_ptr<Term> trusted(std::unique_ptr<Term> term, double trust, std::span<const int> communities) {
  return trust == 1 ? std::move(term) : std::make_unique<TrustedTerm>(std::move(term), trust, communities);
}

}  // namespace hetcov
