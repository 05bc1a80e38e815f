#include "model/calibrated.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <hetcov/core/error.hpp>
#include <numeric>
#include <span>

#include "core/each.hpp"
#include "model/block_numbers.hpp"
#include "model/degree_law.hpp"

namespace hetcov {
namespace {

std::vector<int> occupied(const std::vector<int>& sizes) {
  std::vector<int> places = first_numbers(static_cast<int>(sizes.size()));
  std::erase_if(places, [&](int place) { return sizes[place] == 0; });
  return places;
}

void keep_entries(Matrix& matrix, const std::vector<int>& rows, const std::vector<int>& cols) {
  Matrix kept(static_cast<int>(rows.size()), static_cast<int>(cols.size()));
  for (int row = 0; row < kept.rows(); ++row) {
    for (int col = 0; col < kept.cols(); ++col) kept(row, col) = matrix(rows[row], cols[col]);
  }
  matrix = std::move(kept);
}

// The rows from `first` on are those of one type's communities.
void blend_rows(Matrix& matrix, int first, const std::vector<int>& sizes, double signal) {
  const double nodes = std::accumulate(sizes.begin(), sizes.end(), 0.0);
  for (int col = 0; col < matrix.cols(); ++col) {
    double sum = 0;
    for (int k = 0; k < sizes.size(); ++k) sum += sizes[k] * matrix(first + k, col);
    for (int k = 0; k < sizes.size(); ++k)
      matrix(first + k, col) = std::lerp(sum / nodes, matrix(first + k, col), signal);
  }
}

// Each pair of types has a mean of its own, in which a pair of blocks counts as much as `counts` says.
void blend_pairs(Matrix& pairs, const Matrix& counts, const Blockmodel& model, double signal) {
  std::vector<int> types;
  for (int type = 0; type < model.sizes.size(); ++type)
    types.insert(types.end(), model.sizes[type].size(), type);
  Matrix sums(types.back() + 1, types.back() + 1), totals = sums;
  for (int a = 0; a < pairs.rows(); ++a) {
    for (int b = 0; b < pairs.cols(); ++b) {
      sums(types[a], types[b]) += counts(a, b) * pairs(a, b);
      totals(types[a], types[b]) += counts(a, b);
    }
  }
  for (int a = 0; a < pairs.rows(); ++a) {
    for (int b = 0; b < pairs.cols(); ++b) {
      const double total = totals(types[a], types[b]);
      if (total > 0) pairs(a, b) = std::lerp(sums(types[a], types[b]) / total, pairs(a, b), signal);
      if (!model.directed && b < a) pairs(a, b) = pairs(b, a);
    }
  }
}

// Rates are averaged over the pairs of nodes, and weights over the edges.
void blend_edges(Blockmodel& model, double signal) {
  const std::vector<int> sizes = model.block_sizes();
  std::vector<double> theta = each(model.block_degrees, [](const DegreeLaw& law) { return moment(law, 1); });
  theta.resize(sizes.size(), 1);
  for (std::size_t layer = 0; layer <= model.further_layers.size(); ++layer) {
    Matrix& P = layer == 0 ? model.P : model.further_layers[layer - 1];
    Matrix pairs = P, edges = P;
    for (int a = 0; a < P.rows(); ++a) {
      for (int b = 0; b < P.cols(); ++b)
        edges(a, b) *= pairs(a, b) = theta[a] * theta[b] * sizes[a] * (sizes[b] - (a == b ? 1 : 0));
    }
    blend_pairs(P, pairs, model, signal);
    if (!model.weights.empty()) blend_pairs(model.weights[layer].log_means, edges, model, signal);
  }
}

// The law whose quantile function is constant up to each of these ends, with its value in the middle.
DegreeLaw law_on_steps(const std::vector<double>& ends, const auto& quantile) {
  DegreeLaw law{.kind = DegreeLaw::Kind::values};
  double begin = 0;
  for (const double end : ends) {
    law.values.push_back(quantile((begin + end) / 2));
    law.shares.push_back(end - begin);
    begin = end;
  }
  return law;
}

// The mean of the blocks' quantile functions. Its steps are pooled in runs, down to as many as one block has.
DegreeSteps mean_quantiles(const std::vector<DegreeSteps>& laws, const std::vector<int>& sizes) {
  const double nodes = std::accumulate(sizes.begin(), sizes.end(), 0.0);
  const DegreeLaw fine = law_on_steps(common_ends(laws), [&](double rank) {
    double sum = 0;
    for (std::size_t k = 0; k < laws.size(); ++k) sum += sizes[k] * laws[k].at(rank);
    return sum / nodes;
  });
  const std::size_t count =
      std::min<std::size_t>(fine.values.size(), std::ranges::max(each(laws, &DegreeSteps::count)));
  DegreeLaw pooled{.kind = DegreeLaw::Kind::values,
                   .values = std::vector<double>(count),
                   .shares = std::vector<double>(count)};
  for (std::size_t step = 0; step < fine.values.size(); ++step) {
    const std::size_t run = step * count / fine.values.size();
    pooled.values[run] += fine.shares[step] * fine.values[step];
    pooled.shares[run] += fine.shares[step];
  }
  for (std::size_t run = 0; run < count; ++run) pooled.values[run] /= pooled.shares[run];
  return DegreeSteps(pooled);
}

void blend_degrees(std::span<DegreeLaw> laws, const std::vector<int>& sizes, double signal) {
  const std::vector<DegreeSteps> steps(laws.begin(), laws.end());
  const DegreeSteps mean = mean_quantiles(steps, sizes);
  for (std::size_t k = 0; k < laws.size(); ++k) {
    laws[k] = law_on_steps(signal == 0 ? mean.ends : common_ends(std::vector{mean, steps[k]}),
                           [&](double rank) { return std::lerp(mean.at(rank), steps[k].at(rank), signal); });
  }
}

}  // namespace

Blockmodel without_empty_blocks(Blockmodel model) {
  const std::vector<int> blocks = occupied(model.block_sizes());
  const auto keep_rows = [](Matrix& matrix, const std::vector<int>& rows) {
    if (matrix.rows() > 0) keep_entries(matrix, rows, first_numbers(matrix.cols()));
  };
  keep_entries(model.P, blocks, blocks);
  for (Matrix& layer : model.further_layers) keep_entries(layer, blocks, blocks);
  for (WeightLaw& law : model.weights) keep_entries(law.log_means, blocks, blocks);
  keep_rows(model.M, blocks);
  keep_rows(model.words, blocks);
  for (VariableLaw& law : model.variables) keep_rows(law.means, occupied(model.sizes[law.type]));
  if (!model.block_degrees.empty())
    model.block_degrees = each(blocks, [&](int block) { return model.block_degrees[block]; });
  for (std::vector<int>& sizes : model.sizes) std::erase(sizes, 0);
  return model;
}

Blockmodel with_signal(Blockmodel model, double signal) {
  if (signal == 1) return model;
  blend_edges(model, signal);
  for (VariableLaw& law : model.variables) blend_rows(law.means, 0, model.sizes[law.type], signal);
  const std::vector<int> first = first_blocks(model);
  for (std::size_t type = 0; type < first.size(); ++type) {
    const std::vector<int>& sizes = model.sizes[type];
    blend_rows(model.M, first[type], sizes, signal);
    blend_rows(model.words, first[type], sizes, signal);
    if (!model.block_degrees.empty())
      blend_degrees(std::span(model.block_degrees).subspan(first[type], sizes.size()), sizes, signal);
  }
  return model;
}

std::vector<std::vector<int>> scaled_sizes(const std::vector<std::vector<int>>& sizes, int n) {
  const std::vector<int> totals = apportion(n, each(sizes, [](const std::vector<int>& type) {
                                              return std::accumulate(type.begin(), type.end(), 0.0);
                                            }));
  std::vector<std::vector<int>> scaled;
  for (std::size_t type = 0; type < sizes.size(); ++type) {
    scaled.push_back(apportion(totals[type], {sizes[type].begin(), sizes[type].end()}));
    if (std::ranges::contains(scaled.back(), 0))
      throw InputError(fmt::format(
          "n = {} is too small, and leaves a community empty: the smallest has {} of the fit's {} nodes", n,
          std::ranges::min(joined(sizes)), std::ranges::fold_left(joined(sizes), 0, std::plus())));
  }
  return scaled;
}

double words_per_node(const Blockmodel& model) {
  const std::vector<int> sizes = model.block_sizes();
  double sum = 0;
  for (int block = 0; block < model.words.rows(); ++block) {
    for (int word = 0; word < model.words.cols(); ++word) sum += sizes[block] * model.words(block, word);
  }
  return sum / model.node_count();
}

}  // namespace hetcov
