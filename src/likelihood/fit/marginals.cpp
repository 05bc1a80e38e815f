#include "likelihood/fit/marginals.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>

#include "core/assignment.hpp"
#include "core/each.hpp"

namespace hetcov {
namespace {

std::vector<Matrix> square_tables(std::span<const int> communities) {
  return each(communities, [](int count) { return Matrix(count, count); });
}

}  // namespace

double disagreement(std::span<const int> types, std::span<const int> communities, const Labels& one,
                    const Labels& other) {
  std::vector<Matrix> overlaps = square_tables(communities);
  for (int node = 0; node < types.size(); ++node) ++overlaps[types[node]](one[node], other[node]);
  double agreeing = 0;
  for (const Matrix& overlap : overlaps) {
    const std::vector<int> partner = best_assignment(overlap);
    for (int row = 0; row < partner.size(); ++row) agreeing += overlap(row, partner[row]);
  }
  return 1 - agreeing / one.size();
}

Marginals::Marginals(std::span<const int> types, std::vector<int> communities)
    : types_(types),
      communities_(std::move(communities)),
      node_count_(static_cast<int>(types.size())),
      most_communities_(std::ranges::max(communities_)) {
  clear();
}

void Marginals::clear() {
  sums_ = ScoreTable(node_count_, most_communities_);
}

std::vector<std::vector<int>> Marginals::matching(const Labels& theirs,
                                                  std::span<const double> weights) const {
  std::vector<Matrix> overlaps = square_tables(communities_);
  for (int node = 0; node < node_count_; ++node) {
    Matrix& overlap = overlaps[types_[node]];
    for (int ours = 0; ours < overlap.cols(); ++ours)
      overlap(theirs[node], ours) += (weights.empty() ? 1 : weights[node]) * sums_.get(node, ours);
  }
  return each(overlaps, best_assignment);
}

void Marginals::pool(const Marginals& other, float weight) {
  const Labels labels = other.labels();
  const std::vector<std::vector<int>> ours_of = matching(labels, other.confidence(labels));
  for (int node = 0; node < node_count_; ++node) {
    for (int theirs = 0; theirs < communities_[types_[node]]; ++theirs) {
      const int ours = ours_of[types_[node]][theirs];
      sums_.set(node, ours, sums_.get(node, ours) + weight * other.sums_.get(node, theirs));
    }
  }
}

void Marginals::break_ties(RandomStream& random) {
  for (int node = 0; node < node_count_; ++node) {
    for (int community = 0; community < most_communities_; ++community) {
      sums_.set(node, community, sums_.get(node, community) * (1 + 1e-3 * random.uniform()));
    }
  }
}

int Marginals::likeliest(int node) const {
  const Quad* sums = sums_.row(node);
  const float top = largest(sums, sums_.quads());
  int best = 0;
  while (best + 4 < most_communities_ && largest(sums + best / 4, 1) < top) best += 4;
  while (best + 1 < most_communities_ && sums_.get(node, best) < top) ++best;
  return best;
}

std::vector<double> Marginals::of(int node) const {
  std::vector<double> chances(communities_[types_[node]]);
  double sum = 0;
  for (int community = 0; community < chances.size(); ++community)
    sum += chances[community] = sums_.get(node, community);
  for (double& chance : chances) chance /= sum;
  return chances;
}

Labels Marginals::labels() const {
  return each(std::views::iota(0, node_count_), [&](int node) { return likeliest(node); });
}

Labels Marginals::matched(Labels labels) const {
  const std::vector<std::vector<int>> ours_of = matching(labels, {});
  for (int node = 0; node < node_count_; ++node) labels[node] = ours_of[types_[node]][labels[node]];
  return labels;
}

std::vector<double> Marginals::confidence(const Labels& labels) const {
  std::vector<double> confidence(node_count_);
  for (int node = 0; node < node_count_; ++node) {
    const Quad sums = std::accumulate(sums_.row(node), sums_.row(node + 1), Quad{});
    confidence[node] = sums_.get(node, labels[node]) / (double{sums[0]} + sums[1] + sums[2] + sums[3]);
  }
  return confidence;
}

std::vector<std::vector<double>> Marginals::doubt_by_community(const Labels& labels) const {
  std::vector<std::vector<double>> doubts, sizes;
  for (const int count : communities_) doubts.emplace_back(count, 1), sizes.emplace_back(count, 1);
  const std::vector<double> all = confidence(labels);
  for (int node = 0; node < node_count_; ++node) {
    double& doubt = doubts[types_[node]][labels[node]];
    doubt += (1 - all[node] - doubt) / ++sizes[types_[node]][labels[node]];
  }
  return doubts;
}

double Marginals::entropy() const {
  double entropy = 0;
  for (int node = 0; node < node_count_; ++node) entropy += entropy_of(sums_.row(node), sums_.quads());
  return entropy;
}

double Marginals::doubt(const Labels& labels) const {
  const std::vector<double> all = confidence(labels);
  return 1 - std::accumulate(all.begin(), all.end(), 0.0) / node_count_;
}

}  // namespace hetcov
