// Each covariate's law in each cluster, with the nodes weighted by their membership.
#include <cmath>
#include <set>

#include "core/each.hpp"
#include "core/sparse.hpp"
#include "likelihood/model/blocks.hpp"
#include "likelihood/model/draws.hpp"
#include "likelihood/model/robust_scores.hpp"
#include "methods/fitted/estimates.hpp"
#include "model/variable_law.hpp"
#include "network/snapshots.hpp"

namespace hetcov {
namespace {

using Kind = VariableLaw::Kind;

/// Pearson's statistic for the differences between the clusters in one variable.
struct Contrast {
  double statistic = 0, freedom = 0;
};

// Means differ by chance too, and many useless variables would add up to a signal that the network lacks. So
// a variable is taken to be noise, or to have its statistic inflated by 1 + τ, with τ and the share of noise
// learned by EM. Returns the factor on each one's differences that leaves only the signal to be expected.
std::vector<double> real_shares(const std::vector<Contrast>& contrasts) {
  double informative = 0.5, inflation = 2;
  for (const auto [statistic, freedom] : contrasts)
    inflation = std::max(inflation, statistic / std::max(freedom, 1.0));
  std::vector<double> chances(contrasts.size());
  for (int step = 0; step < 50; ++step) {
    double count = 0, statistics = 1e-9, freedoms = 1e-9;
    for (const auto [chance, contrast] : std::views::zip(chances, contrasts)) {
      const double log_ratio =
          (contrast.statistic * (1 - 1 / inflation) - contrast.freedom * std::log(inflation)) / 2;
      chance = 1 / (1 + (1 - informative) / informative * std::exp(-log_ratio));
      count += chance, statistics += chance * contrast.statistic, freedoms += chance * contrast.freedom;
    }
    informative = (count + 0.5) / (contrasts.size() + 1.0);
    inflation = std::max(statistics / freedoms, 1.0);
  }
  return each(chances, [&](double chance) { return std::sqrt(chance * (1 - 1 / inflation)); });
}

/// A variable's law, with its value at each node of its type as a score or a level; NaN where it is missing.
struct CodedVariable {
  VariableLaw law;
  std::vector<double> codes;
  int levels = 1;
};

void set_transform(const std::vector<double>& values, CodedVariable& variable) {
  constexpr int pieces = 64;
  variable.codes = each<double>(robust_scores(values).scores, std::identity());
  std::vector<std::pair<double, double>> points;
  for (const auto [value, score] : std::views::zip(values, variable.codes)) {
    if (!std::isnan(score)) points.emplace_back(value, score);
  }
  std::ranges::sort(points);
  VariableLaw& law = variable.law;
  for (int piece = 0; piece <= pieces; ++piece) {
    const auto [value, score] = points[(points.size() - 1) * piece / pieces];
    if (piece == 0 || (value > law.values.back() && score > law.scores.back()))
      law.values.push_back(value), law.scores.push_back(score);
  }
}

/// Those that some node of the type has.
std::vector<CodedVariable> variables_of(const Covariates& covariates, int type, std::span<const int> nodes) {
  std::vector<CodedVariable> variables;
  const std::vector<CovariateColumn>& columns = covariates.columns;
  for (int column = 0, end = 0; column < columns.size(); column = end) {
    const bool is_dummy = columns[column].kind == CovariateColumn::Kind::dummy;
    for (end = column + 1; is_dummy && end < columns.size() && columns[end] == columns[column];) ++end;
    CodedVariable variable{.law = {}, .codes = {}, .levels = end - column};
    variable.law.type = type;
    variable.law.column = column;
    const std::vector<double> values = each(nodes, [&](int node) -> double {
      const double* cells =
          covariates.values.data() + static_cast<std::size_t>(node) * columns.size() + column;
      if (!is_dummy) return *cells;
      const auto level = std::find(cells, cells + variable.levels, 1.0) - cells;
      return level < variable.levels ? level : NAN;
    });
    std::set<double> distinct;
    for (const double value : values) {
      if (!std::isnan(value) && distinct.size() < 3) distinct.insert(value);
    }
    if (distinct.empty()) continue;
    if (is_dummy) {
      variable.law.kind = Kind::categorical;
      variable.codes = values;
    } else if (distinct.size() < 3) {
      variable.law.kind = Kind::two_valued;
      variable.law.values = {*distinct.begin(), *distinct.rbegin()};
      variable.codes = each<double>(
          values, [&](double value) { return std::isnan(value) ? NAN : value > *distinct.begin(); });
    } else {
      set_transform(values, variable);
    }
    variables.push_back(std::move(variable));
  }
  return variables;
}

/// Some numbers in each cluster: their sums, over nodes with the weight `sizes`.
struct ClusterSums {
  ClusterSums(int clusters, int numbers) : sums(clusters, numbers), sizes(clusters) {}

  double size() const { return std::ranges::fold_left(sizes, 1e-300, std::plus()); }
  double overall(int number) const {
    double sum = 0;
    for (int cluster = 0; cluster < sums.rows(); ++cluster) sum += sums(cluster, number);
    return sum / size();
  }
  double between(int number) const {
    double squares = 0;
    const double mean = overall(number);
    for (int cluster = 0; cluster < sums.rows(); ++cluster)
      squares += sizes[cluster] * std::pow(this->mean(cluster, number, mean, 1) - mean, 2);
    return squares;
  }
  /// With this share of its difference from the overall mean.
  double mean(int cluster, int number, double overall_mean, double share) const {
    return sizes[cluster] > 1e-6 ? std::lerp(overall_mean, sums(cluster, number) / sizes[cluster], share)
                                 : overall_mean;
  }
  /// Of a number that is 0 or 1.
  Contrast binary_contrast(int number) const {
    const double p = overall(number);
    return p > 0 && p < 1 - 1e-12 ? Contrast{between(number) / (p * (1 - p)), sums.rows() - 1.0} : Contrast{};
  }

  Matrix sums;
  std::vector<double> sizes;
};

/// `weights` has a row for each node of the type.
ClusterSums sums_of(const CodedVariable& variable, const SparseMatrix& weights, int clusters) {
  ClusterSums own(clusters, variable.levels);
  const bool has_levels = variable.law.kind == Kind::categorical;
  for_each_entry(weights, [&](auto entry, int position, int cluster) {
    const double code = variable.codes[position];
    if (std::isnan(code)) return;
    own.sizes[cluster] += weights.values[entry];
    own.sums(cluster, has_levels ? static_cast<int>(code) : 0) +=
        weights.values[entry] * (has_levels ? 1 : code);
  });
  return own;
}

Contrast contrast_of(const CodedVariable& variable, const ClusterSums& own) {
  if (variable.law.kind == Kind::two_valued) return own.binary_contrast(0);
  if (variable.law.kind == Kind::normal) return {own.between(0), own.sums.rows() - 1.0};
  Contrast contrast{0, 1.0 - own.sums.rows()};
  for (int level = 0; level < variable.levels; ++level) {
    if (own.overall(level) > 0)
      contrast.statistic += own.between(level) / own.overall(level), contrast.freedom += own.sums.rows() - 1;
  }
  return contrast;
}

void fit_laws(const SparseMatrix& weights, int clusters, std::vector<CodedVariable>& variables) {
  const auto sums =
      each(variables, [&](const CodedVariable& variable) { return sums_of(variable, weights, clusters); });
  const std::vector<double> shares = real_shares(
      each(first_numbers(variables.size()), [&](int at) { return contrast_of(variables[at], sums[at]); }));
  for (const auto& [variable, own, share] : std::views::zip(variables, sums, shares)) {
    VariableLaw& law = variable.law;
    law.means = Matrix(clusters, variable.levels);
    for (int level = 0; level < variable.levels; ++level) {
      const double overall = own.overall(level);
      for (int cluster = 0; cluster < clusters; ++cluster) {
        const double mean = own.mean(cluster, level, overall, share);
        law.means(cluster, level) = law.kind == Kind::normal ? mean : std::clamp(mean, 0.0, 1.0);
      }
    }
    // Scores have the variance 1.
    if (law.kind == Kind::normal) law.sd = std::sqrt(std::max(1 - own.between(0) / own.size(), 1e-4));
    const auto missing = std::ranges::count_if(variable.codes, [](double code) { return std::isnan(code); });
    law.missing = static_cast<double>(missing) / variable.codes.size();
  }
}

/// The probability that each node shows each cluster's covariates, where it shows another than its own with
/// the chance `mismatch`. Adds to `strays` the nodes that can be expected to.
SparseMatrix shown_clusters(const Covariates& covariates, std::span<const int> nodes,
                            const SparseMatrix& membership, const std::vector<CodedVariable>& variables,
                            double mismatch, double& strays) {
  const int clusters = membership.cols;
  const double each_other = mismatch / (clusters - 1);
  SparseMatrix shown{.cols = clusters, .indices = {}, .values = {}};
  for (int position = 0; position < nodes.size(); ++position) {
    std::vector<double> likelihoods(clusters), chances(clusters);
    const double* cells =
        covariates.values.data() + static_cast<std::size_t>(nodes[position]) * covariates.values.cols();
    for (const CodedVariable& variable : variables)
      add_log_likelihoods(variable.law, cells + variable.law.column, likelihoods);
    normalize_log_weights(likelihoods);
    for (auto entry = membership.offsets[position]; entry < membership.offsets[position + 1]; ++entry) {
      const int own = membership.indices[entry];
      const double scale = membership.values[entry] /
                           ((1 - mismatch) * likelihoods[own] + each_other * (1 - likelihoods[own]));
      for (int cluster = 0; cluster < clusters; ++cluster)
        chances[cluster] += scale * likelihoods[cluster] * (cluster == own ? 1 - mismatch : each_other);
      strays += scale * each_other * (1 - likelihoods[own]);
    }
    shown.indices.append_range(first_numbers(clusters));
    shown.values.append_range(chances);
    shown.offsets.push_back(std::ssize(shown.indices));
  }
  return shown;
}

SparseMatrix rows_of(const SparseMatrix& matrix, std::span<const int> rows, int cols) {
  SparseMatrix some{.cols = cols, .indices = {}, .values = {}};
  for (const int row : rows) {
    for (auto entry = matrix.offsets[row]; entry < matrix.offsets[row + 1]; ++entry)
      some.indices.push_back(matrix.indices[entry]), some.values.push_back(matrix.value(entry));
    some.offsets.push_back(std::ssize(some.indices));
  }
  return some;
}

void fit_words(const SparseMatrix& features, const SparseMatrix& membership, int first_block, Matrix& words) {
  ClusterSums own(membership.cols, features.cols);
  for_each_entry(membership, [&](auto entry, int position, int cluster) {
    own.sizes[cluster] += membership.values[entry];
    for (auto word = features.offsets[position]; word < features.offsets[position + 1]; ++word)
      own.sums(cluster, features.indices[word]) += features.values[word] != 0 ? membership.values[entry] : 0;
  });
  const std::vector<double> shares =
      real_shares(each(first_numbers(features.cols), [&](int word) { return own.binary_contrast(word); }));
  for (int word = 0; word < features.cols; ++word) {
    const double overall = own.overall(word);
    for (int cluster = 0; cluster < membership.cols; ++cluster)
      words(first_block + cluster, word) = std::min(own.mean(cluster, word, overall, shares[word]), 1.0);
  }
}

}  // namespace

void estimate_covariate_laws(const Network& network, const SparseMatrix& membership, bool has_mismatch,
                             Blockmodel& model) {
  const Covariates& covariates = network.covariates;
  const std::vector<int> communities = model.communities();
  const Blocks blocks(communities);
  const std::vector<std::vector<int>> nodes = nodes_by_type(network);
  model.columns = covariates.columns;
  if (covariates.features.cols > 0) model.words = Matrix(blocks.count(), covariates.features.cols);
  std::vector<SparseMatrix> memberships;
  std::vector<std::vector<CodedVariable>> variables;
  for (int type = 0; type < nodes.size(); ++type) {
    memberships.push_back(rows_of(membership, nodes[type], communities[type]));
    variables.push_back(variables_of(covariates, type, nodes[type]));
    fit_laws(memberships[type], communities[type], variables[type]);
    if (covariates.features.cols > 0)
      fit_words(rows_of(covariates.features, nodes[type], covariates.features.cols), memberships[type],
                blocks.first(type), model.words);
  }
  // The EM algorithm, for the cluster whose covariates a node shows.
  for (int step = 0; has_mismatch && step < 20; ++step) {
    const double mismatch = step == 0 ? 0.1 : model.covariate_mismatch;
    double strays = 0.5, all = 1;
    for (int type = 0; type < nodes.size(); ++type) {
      if (communities[type] < 2 || variables[type].empty()) continue;
      all += static_cast<double>(nodes[type].size());
      fit_laws(shown_clusters(covariates, nodes[type], memberships[type], variables[type], mismatch, strays),
               communities[type], variables[type]);
    }
    model.covariate_mismatch = strays / all;
  }
  model.variables = each(joined(variables), &CodedVariable::law);
}

}  // namespace hetcov
