// The heterogeneous stochastic blockmodel with covariates, and its exact sampler.
#pragma once

#include <concepts>
#include <cstdint>
#include <hetcov/network/network.hpp>
#include <map>
#include <string>
#include <tuple>
#include <vector>

namespace hetcov {

enum class CovariateLaw { bernoulli, gaussian };

/// The law from which each node draws its propensity θ.
struct DegreeLaw {
  enum class Kind { none, uniform, pareto, values };
  Kind kind = Kind::none;
  double from = 1, to = 1;  ///< The range of the uniform and of Pareto's law, whose `to` may be infinite.
  double shape = 0;         ///< Pareto's density falls as θ^−(shape + 1).
  std::vector<double> values = {}, shares = {};  ///< Each value is drawn in proportion to its share.
};

/// The law of one variable among the nodes of one type, given their community.
struct VariableLaw {
  enum class Kind {
    two_valued,   ///< `means` is the chance of values[1] rather than values[0].
    categorical,  ///< `means` has the chance of each level, whose dummies start at `column`.
    normal,       ///< `means` is that of a normal score, which the transform turns into a value.
  };
  Kind kind = Kind::normal;
  int type = 0;
  int column = 0;              ///< Among `Blockmodel::columns`.
  Matrix means;                ///< Communities × 1, or communities × levels.
  double sd = 1;               ///< Of the score.
  double missing = 0;          ///< The chance that a node has no value.
  std::vector<double> values;  ///< The transform joins the points (scores[i], values[i]) by straight lines,
  std::vector<double> scores;  ///< and continues the first and the last. Both lists ascend strictly.
};

/// The logarithm of an edge's weight is normal.
struct WeightLaw {
  Matrix log_means;  ///< Blocks × blocks, like P.
  double log_sd = 1;
};

/// A blockmodel's parameters, whether a config gave them or a fit found them.
/// A block is one community of one type. Blocks are numbered type by type.
struct Blockmodel {
  std::vector<std::vector<int>> sizes;  ///< Nodes per type and community.
  Matrix P;                             ///< Blocks × blocks edge probabilities, symmetric unless directed.
  Matrix M;                             ///< Blocks × covariates means.
  CovariateLaw covariates = CovariateLaw::bernoulli;
  double covariate_sd = 1;        ///< Of Gaussian covariates.
  int noise_covariates = 0;       ///< Extra columns whose mean, in every block, is the mean of M.
  double covariate_mismatch = 0;  ///< Chance that a node draws from another community of its type.
  double degree_spread = 0;       ///< σ of log θ, with E θ = 1; an edge has probability min(1, θᵢθⱼP).
  bool directed = false;          ///< P(a, b) is then that of an edge from block a to block b.
  std::vector<Matrix> further_layers = {};  ///< Like P, which is the first layer's.
  int snapshots = 1;  ///< Edges and covariates are drawn afresh in each. `sizes` are those of the first.
  /// The chance that a node is in another community at the next time, drawn in proportion to `sizes`.
  double switch_probability = 0;
  DegreeLaw degrees = {};  ///< In place of `degree_spread`.
  /// Empty, or a number for each block. The noise covariates, which must be Gaussian, then have the means
  /// spike[block] × u, where each network draws its own standard normal vector u.
  std::vector<double> spike = {};
  /// Empty, or a law of the kind `values` for each block, in place of `degrees` and `degree_spread`. A
  /// block's θ are evenly spaced quantiles of its law, from a random offset.
  std::vector<DegreeLaw> block_degrees = {};
  std::vector<WeightLaw> weights = {};  ///< Empty, or one for each layer.
  /// Covariates with laws of their own, in place of M and the noise. A value without a law is missing.
  std::vector<CovariateColumn> columns = {};
  std::vector<VariableLaw> variables = {};
  Matrix words = {};  ///< Blocks × sparse features: the chance that a node has each, with the value 1.

  bool is_plain() const { return !directed && further_layers.empty() && snapshots == 1; }
  std::vector<Matrix> layers() const;    ///< P and the further layers.
  int node_count() const;                ///< Of one snapshot.
  std::vector<int> communities() const;  ///< K for each type.
  std::vector<int> block_sizes() const;  ///< `sizes`, flattened.
  double mean_degree() const;            ///< Of θθP, in all layers; if directed, outgoing.
  double noise_mean() const;             ///< The mean of M, or 1/2 if M has no columns.
};

/// The two-type model of Kusari, Roy and Sengupta, §5.1, at its default values.
struct PaperModel {
  int n = 250;
  int K = 3;
  double p1 = 0.2, p2 = 0.2, p3 = 0.15;
  double r1 = 0.01, r2 = 0.01, r3 = 0.2;
  double p_out_type1 = 0.08, p_out_type2 = 0.05;
  double d_cov = 0.5;
  std::vector<double> community_sizes =
      {};  ///< The relative sizes of the K communities; empty for equal ones.
};

/// The types are as equal, and their communities as near their sizes, as n allows; earlier ones take the
/// remainder.
Blockmodel to_blockmodel(const PaperModel& paper);

/// Splits `total` in proportion to `shares` by largest remainder; ties go to the earlier share.
std::vector<int> apportion(int total, const std::vector<double>& shares);

/// Multiplies every layer by the factor that gives this expected degree. The result may need `validate`.
void scale_to_mean_degree(Blockmodel& model, double degree);

/// Throws InputError, naming the entry, unless the model can be sampled.
void validate(const Blockmodel& model);
void validate(const DegreeLaw& law);

/// Numbers in row-major order. One number alone has an empty shape.
struct NumberArray {
  std::vector<double> values;
  std::vector<int> shape = {};
};
using NamedArrays = std::map<std::string, NumberArray>;
using NamedNumbers = std::map<std::string, double>;

/// A network with the truth behind it. Nodes come block by block, and each later snapshot repeats the first
/// one's order.
struct Sample {
  Network network;
  Labels labels;
  std::vector<double> propensities;  ///< θ; empty without a degree spread or law.
  NamedArrays parameters = {};       ///< What a model of one's own tells measures of itself, such as "P".
};

/// `auto [network, labels, propensities] = sample_network(…)` names the first three members.
template <std::size_t index, class Whole>
  requires std::same_as<std::remove_cvref_t<Whole>, Sample>
auto&& get(Whole&& sample) {
  return std::forward<Whole>(sample).*
         std::get<index>(std::tuple(&Sample::network, &Sample::labels, &Sample::propensities));
}

/// The seed of one replicate: a hash of the study's seed, the model's values and the replicate's number.
std::uint64_t replicate_seed(std::uint64_t study_seed, const Blockmodel& model, std::int64_t replicate);

/// Takes time linear in nodes and edges, and gives the same network on every platform and thread count.
Sample sample_network(const Blockmodel& model, std::uint64_t seed);

}  // namespace hetcov

template <>
struct std::tuple_size<hetcov::Sample> : std::integral_constant<std::size_t, 3> {};
template <std::size_t index>
struct std::tuple_element<index, hetcov::Sample>
    : std::tuple_element<index, std::tuple<hetcov::Network, hetcov::Labels, std::vector<double>>> {};
