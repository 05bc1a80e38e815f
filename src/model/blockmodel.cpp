#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <hetcov/core/error.hpp>
#include <hetcov/model/blockmodel.hpp>
#include <limits>
#include <numeric>

#include "core/each.hpp"
#include "core/random.hpp"
#include "model/degree_law.hpp"
#include "model/variable_law.hpp"

namespace hetcov {
namespace {

// Sums such as 0.3 − 0.1 − 0.2 miss 0 or 1 by rounding alone.
double snap_probability(double p) {
  return p > -1e-14 && p < 1 + 1e-14 ? std::clamp(p, 0.0, 1.0) : p;
}

void validate_sizes(const Blockmodel& model) {
  std::int64_t nodes = 0;
  for (std::size_t type = 0; type < model.sizes.size(); ++type) {
    const auto& sizes = model.sizes[type];
    const auto total = std::accumulate(sizes.begin(), sizes.end(), std::int64_t{0});
    if (total <= 0 || std::ranges::min(sizes) < 0) {
      throw InputError(fmt::format("node type {} has no nodes, or a block of negative size", type + 1));
    }
    nodes += total;
  }
  if (nodes == 0 || nodes >= std::numeric_limits<int>::max()) {
    throw InputError(fmt::format("the model has {} nodes", nodes));
  }
}

void validate_entries(const Matrix& matrix, std::string_view name, bool probabilities) {
  for (int row = 0; row < matrix.rows(); ++row) {
    for (int col = 0; col < matrix.cols(); ++col) {
      const double value = matrix(row, col);
      if (std::isfinite(value) && (!probabilities || (value >= 0 && value <= 1))) continue;
      throw InputError(fmt::format("{}[{}][{}] is {:.10g}, which is {}", name, row, col, value,
                                   probabilities ? "outside [0, 1]" : "not finite"));
    }
  }
}

void validate_pairs(const Matrix& pairs, std::string_view name, int blocks, bool directed,
                    bool probabilities) {
  if (pairs.rows() != blocks || pairs.cols() != blocks)
    throw InputError(
        fmt::format("{} is {} × {}, but there are {} blocks", name, pairs.rows(), pairs.cols(), blocks));
  validate_entries(pairs, name, probabilities);
  for (int a = 0; a < blocks && !directed; ++a) {
    for (int b = 0; b < a; ++b) {
      if (pairs(a, b) == pairs(b, a)) continue;
      throw InputError(fmt::format("{4} is not symmetric: {4}[{0}][{1}] is {2} and {4}[{1}][{0}] is {3}", b,
                                   a, pairs(b, a), pairs(a, b), name));
    }
  }
}

void validate_spike(const Blockmodel& model, int blocks) {
  if (model.spike.size() != blocks ||
      !std::ranges::all_of(model.spike, [](double a) { return std::isfinite(a); }))
    throw InputError(fmt::format("the spike needs a finite number for each of the {} blocks", blocks));
  if (model.covariates != CovariateLaw::gaussian || !(model.covariate_sd > 0) ||
      model.covariate_mismatch > 0 || model.snapshots > 1)
    throw InputError("a spike needs Gaussian covariates with some noise and no mismatch, in one snapshot");
}

void require_range(std::string_view name, double value, double high) {
  if (value >= 0 && value <= high) return;
  throw InputError(fmt::format("{} is {}, which is outside [0, {}]", name, value, high));
}

void validate_block_degrees(const Blockmodel& model) {
  const std::vector<int> sizes = model.block_sizes();
  if (model.block_degrees.size() != sizes.size())
    throw InputError(fmt::format("block_degrees needs a law for each of the {} blocks", sizes.size()));
  if (model.degree_spread > 0 || model.degrees.kind != DegreeLaw::Kind::none)
    throw InputError("block_degrees gives the law of θ, so degrees and degree_spread cannot");
  for (std::size_t block = 0; block < sizes.size(); ++block) {
    const DegreeLaw& law = model.block_degrees[block];
    if (law.kind != DegreeLaw::Kind::values)
      throw InputError(fmt::format("block_degrees[{}] is not of the kind \"values\"", block));
    try {
      validate(law);
    } catch (const InputError& error) {
      throw InputError(fmt::format("block_degrees[{}]: {}", block, error.what()));
    }
  }
}

// The limits keep every weight positive and finite.
void validate_weights(const Blockmodel& model, int blocks) {
  if (model.weights.size() != model.further_layers.size() + 1)
    throw InputError("weights needs a law for each layer");
  for (const auto& [log_means, log_sd] : model.weights) {
    validate_pairs(log_means, "log_means", blocks, model.directed, false);
    for (const double mean : std::span(log_means.data(), log_means.rows() * log_means.cols()))
      require_range("the size of an entry of log_means", std::abs(mean), 300);
    require_range("log_sd", log_sd, 30);
  }
}

}  // namespace

std::vector<Matrix> Blockmodel::layers() const {
  std::vector<Matrix> all = further_layers;
  all.insert(all.begin(), P);
  return all;
}

int Blockmodel::node_count() const {
  return std::ranges::fold_left(block_sizes(), 0, std::plus());
}

std::vector<int> Blockmodel::communities() const {
  return each<int>(sizes, std::ranges::size);
}

std::vector<int> Blockmodel::block_sizes() const {
  return joined(sizes);
}

double Blockmodel::mean_degree() const {
  const auto size = block_sizes();
  std::vector<double> theta = each(block_degrees, [](const DegreeLaw& law) { return moment(law, 1); });
  theta.resize(size.size(), 1);
  double ends = 0;
  for (std::size_t index = 0; index <= further_layers.size(); ++index) {
    const Matrix& layer = index == 0 ? P : further_layers[index - 1];
    for (int a = 0; a < layer.rows(); ++a) {
      for (int b = 0; b < layer.cols(); ++b)
        ends += layer(a, b) * size[a] * (size[b] - (a == b ? 1 : 0)) * (theta[a] * theta[b]);
    }
  }
  return ends / node_count() * (moment(degrees, 1) * moment(degrees, 1));
}

double Blockmodel::noise_mean() const {
  const int count = M.rows() * M.cols();
  return count == 0 ? 0.5 : std::accumulate(M.data(), M.data() + count, 0.0) / count;
}

Blockmodel to_blockmodel(const PaperModel& paper) {
  const int K = paper.K;
  if (K < 1 || paper.n / 2 < K) {
    throw InputError(fmt::format("n = {} is too small for 2 node types of K = {} communities", paper.n, K));
  }
  const std::vector<double> shares =
      paper.community_sizes.empty() ? std::vector<double>(K, 1) : paper.community_sizes;
  if (std::ssize(shares) != K)
    throw InputError(fmt::format("K is {}, but community_sizes has {} entries", K, shares.size()));
  Blockmodel model;
  for (const int nodes : apportion(paper.n, {1, 1})) {
    model.sizes.push_back(apportion(nodes, shares));
    if (std::ranges::min(model.sizes.back()) == 0)
      throw InputError(
          fmt::format("n = {} is too small for community_sizes, and leaves a community empty", paper.n));
  }
  const double baseline[2][2] = {{paper.p1, paper.p3}, {paper.p3, paper.p2}};
  const double excess[2][2] = {{paper.r1, paper.r3}, {paper.r3, paper.r2}};
  const double p_out[2] = {paper.p_out_type1, paper.p_out_type2};
  model.P = Matrix(2 * K, 2 * K);
  model.M = Matrix(2 * K, K);
  for (int a = 0; a < 2 * K; ++a) {
    for (int b = 0; b < 2 * K; ++b) {
      model.P(a, b) = snap_probability(baseline[a / K][b / K] + (a % K == b % K ? excess[a / K][b / K] : 0));
    }
    for (int r = 0; r < K; ++r)
      model.M(a, r) = snap_probability(p_out[a / K] + (a % K == r ? paper.d_cov : 0));
  }
  return model;
}

std::vector<int> apportion(int total, const std::vector<double>& shares) {
  const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
  if (!(sum > 0) || std::isinf(sum) || std::ranges::min(shares) < 0) {
    throw InputError("shares must be finite, not negative, and not all zero");
  }
  std::vector<int> parts;
  std::vector<double> remainders;
  int left = total;
  for (const double share : shares) {
    const double quota = total * (share / sum);
    parts.push_back(static_cast<int>(quota));
    remainders.push_back(quota - parts.back());
    left -= parts.back();
  }
  for (; left > 0; --left) {
    const auto largest = std::ranges::max_element(remainders);
    ++parts[largest - remainders.begin()];
    *largest = -1;
  }
  return parts;
}

void scale_to_mean_degree(Blockmodel& model, double degree) {
  const double current = model.mean_degree();
  if (!(current > 0)) throw InputError("mean_degree cannot scale a P that gives no edges");
  const auto scale = [&](Matrix& layer) {
    std::for_each_n(layer.data(), layer.rows() * layer.cols(),
                    [&](double& p) { p = snap_probability(p * (degree / current)); });
  };
  scale(model.P);
  std::ranges::for_each(model.further_layers, scale);
}

void validate(const Blockmodel& model) {
  validate_sizes(model);
  const int blocks = static_cast<int>(model.block_sizes().size());
  for (const Matrix& layer : model.layers()) validate_pairs(layer, "P", blocks, model.directed, true);
  if (model.M.cols() > 0 && model.M.rows() != blocks) {
    throw InputError(fmt::format("M has {} rows, but there are {} blocks", model.M.rows(), blocks));
  }
  validate_entries(model.M, "M", model.covariates == CovariateLaw::bernoulli);
  if (model.snapshots < 1 || (!model.is_plain() && 1.0 * model.snapshots * model.node_count() > 1e9))
    throw InputError(
        fmt::format("{} snapshots of {} nodes cannot be sampled", model.snapshots, model.node_count()));
  require_range("switch_probability", model.switch_probability, 1);
  require_range("covariate_sd", model.covariate_sd, 1e100);
  require_range("noise_covariates", model.noise_covariates, 1e9);
  require_range("covariate_mismatch", model.covariate_mismatch, 1);
  require_range("degree_spread", model.degree_spread, 10);
  if (model.degrees.kind != DegreeLaw::Kind::none) {
    validate(model.degrees);
    if (model.degree_spread > 0)
      throw InputError("degrees and degree_spread both give the law of θ; keep one");
  }
  if (!model.spike.empty()) validate_spike(model, blocks);
  if (!model.block_degrees.empty()) validate_block_degrees(model);
  if (!model.weights.empty()) validate_weights(model, blocks);
  validate_variables(model);
  if (model.words.cols() > 0 && model.words.rows() != blocks)
    throw InputError(fmt::format("words has {} rows, but there are {} blocks", model.words.rows(), blocks));
  validate_entries(model.words, "words", true);
}

std::uint64_t replicate_seed(std::uint64_t study_seed, const Blockmodel& model, std::int64_t replicate) {
  std::uint64_t seed = study_seed;
  // Adding 0 turns −0 into 0.
  const auto mix = [&](double value) { seed = mix_seed(seed, std::bit_cast<std::uint64_t>(value + 0.0)); };
  const auto mix_list = [&](const auto& list) {
    mix(static_cast<double>(list.size()));
    std::ranges::for_each(list, mix);
  };
  const auto mix_matrix = [&](const Matrix& matrix) {
    mix(matrix.cols());
    std::for_each_n(matrix.data(), std::int64_t{matrix.rows()} * matrix.cols(), mix);
  };
  std::ranges::for_each(model.sizes, mix_list);
  mix_matrix(model.P);
  mix_matrix(model.M);
  mix(model.covariates == CovariateLaw::gaussian ? model.covariate_sd : -1);
  mix(model.noise_covariates);
  mix(model.covariate_mismatch);
  mix(model.degree_spread);
  if (!model.is_plain()) {
    for (const double value : {model.directed ? 1.0 : 0.0, 1.0 * model.snapshots, model.switch_probability})
      mix(value);
    for (const Matrix& layer : model.further_layers)
      std::for_each_n(layer.data(), layer.rows() * layer.cols(), mix);
  }
  if (const DegreeLaw& law = model.degrees; law.kind != DegreeLaw::Kind::none) {
    for (const double value : {1.0 * static_cast<int>(law.kind), law.from, law.to, law.shape}) mix(value);
    std::ranges::for_each(law.values, mix);
    std::ranges::for_each(law.shares, mix);
  }
  std::ranges::for_each(model.spike, mix);
  for (const DegreeLaw& law : model.block_degrees) {
    mix_list(law.values);
    mix_list(law.shares);
  }
  for (const WeightLaw& law : model.weights) {
    mix_matrix(law.log_means);
    mix(law.log_sd);
  }
  for (const auto& [kind, variable] : model.columns) mix_list(std::array{static_cast<int>(kind), variable});
  for (const VariableLaw& law : model.variables) {
    mix_list(std::array{static_cast<int>(law.kind), law.type, law.column});
    mix_matrix(law.means);
    mix_list(std::array{law.sd, law.missing});
    mix_list(law.values);
    mix_list(law.scores);
  }
  if (model.words.cols() > 0) mix_matrix(model.words);
  return mix_seed(seed, replicate);
}

}  // namespace hetcov
