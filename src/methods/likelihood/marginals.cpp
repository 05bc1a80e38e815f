#include "methods/likelihood/marginals.hpp"

#include <algorithm>
#include <numeric>

namespace hetcov {
namespace {

/// For each column of a square table of overlaps, its row. Pairs are taken greedily, the largest first.
std::vector<int> match_columns(const Matrix& overlap) {
  const int size = overlap.rows();
  std::vector<int> cells(static_cast<std::size_t>(size) * size);
  std::iota(cells.begin(), cells.end(), 0);
  std::stable_sort(cells.begin(), cells.end(),
                   [&](int a, int b) { return overlap.data()[a] > overlap.data()[b]; });
  std::vector<int> row_of(size, -1);
  std::vector<bool> taken(size);
  for (const int cell : cells) {
    const int row = cell / size, column = cell % size;
    if (taken[row] || row_of[column] >= 0) continue;
    taken[row] = true;
    row_of[column] = row;
  }
  return row_of;
}

}  // namespace

double disagreement(const std::vector<std::vector<int>>& nodes, std::span<const int> communities,
                    const Labels& one, const Labels& other) {
  double agreeing = 0;
  for (int type = 0; type < nodes.size(); ++type) {
    Matrix overlap(communities[type], communities[type]);
    for (const int node : nodes[type]) ++overlap(one[node], other[node]);
    const std::vector<int> row_of = match_columns(overlap);
    for (int column = 0; column < row_of.size(); ++column) agreeing += overlap(row_of[column], column);
  }
  return 1 - agreeing / one.size();
}

Marginals::Marginals(const std::vector<std::vector<int>>& nodes, std::vector<int> communities)
    : nodes_(&nodes),
      communities_(std::move(communities)),
      most_communities_(*std::max_element(communities_.begin(), communities_.end())) {
  for (const std::vector<int>& members : nodes) node_count_ += static_cast<int>(members.size());
  clear();
}

void Marginals::clear() {
  sums_ = ScoreTable(node_count_, most_communities_);
}

void Marginals::pool(const Marginals& other) {
  for (int type = 0; type < communities_.size(); ++type) {
    const int count = communities_[type];
    Matrix overlap(count, count);
    for (const int node : (*nodes_)[type]) {
      for (int ours = 0; ours < count; ++ours) {
        for (int theirs = 0; theirs < count; ++theirs) {
          overlap(ours, theirs) += sums_.get(node, ours) * other.sums_.get(node, theirs);
        }
      }
    }
    const std::vector<int> ours_of = match_columns(overlap);
    for (const int node : (*nodes_)[type]) {
      for (int theirs = 0; theirs < count; ++theirs) {
        sums_.set(node, ours_of[theirs], sums_.get(node, ours_of[theirs]) + other.sums_.get(node, theirs));
      }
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
  int best = 0;
  for (int community = 1; community < most_communities_; ++community) {
    if (sums_.get(node, community) > sums_.get(node, best)) best = community;
  }
  return best;
}

Labels Marginals::labels() const {
  Labels labels(node_count_);
  for (int node = 0; node < node_count_; ++node) labels[node] = likeliest(node);
  return labels;
}

Labels Marginals::matched(Labels labels) const {
  for (int type = 0; type < communities_.size(); ++type) {
    Matrix overlap(communities_[type], communities_[type]);
    for (const int node : (*nodes_)[type]) {
      for (int ours = 0; ours < communities_[type]; ++ours)
        overlap(ours, labels[node]) += sums_.get(node, ours);
    }
    const std::vector<int> ours_of = match_columns(overlap);
    for (const int node : (*nodes_)[type]) labels[node] = ours_of[labels[node]];
  }
  return labels;
}

std::vector<double> Marginals::confidence(const Labels& labels) const {
  std::vector<double> confidence(node_count_);
  for (int node = 0; node < node_count_; ++node) {
    double sum = 0;
    for (int community = 0; community < most_communities_; ++community) sum += sums_.get(node, community);
    confidence[node] = sums_.get(node, labels[node]) / sum;
  }
  return confidence;
}

double Marginals::doubt(const Labels& labels) const {
  const std::vector<double> all = confidence(labels);
  return 1 - std::accumulate(all.begin(), all.end(), 0.0) / node_count_;
}

}  // namespace hetcov
