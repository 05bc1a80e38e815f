#include "theory/thresholds.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <hetcov/core/error.hpp>
#include <limits>

#include "model/calibrated.hpp"
#include "model/degree_law.hpp"

namespace hetcov {
namespace {

constexpr double not_covered = std::numeric_limits<double>::quiet_NaN();

// One node type; equal communities, but for rounding; one edge probability within them and one between; and
// no trace of them in M.
bool is_planted_partition(const Blockmodel& model) {
  if (!model.is_plain() || has_fitted_laws(model) || model.sizes.size() != 1 || model.P.rows() < 2)
    return false;
  const auto [least, most] = std::ranges::minmax(model.sizes[0]);
  const auto same = [](double a, double b) { return std::abs(a - b) <= 1e-12 * std::abs(a); };
  for (int row = 0; row < model.P.rows(); ++row) {
    for (int col = 0; col < model.P.cols(); ++col) {
      if (!same(model.P(row, col), model.P(0, row == col ? 0 : 1))) return false;
    }
    for (int col = 0; col < model.M.cols(); ++col) {
      if (!same(model.M(row, col), model.M(0, col))) return false;
    }
  }
  return least > 0 && most - least <= 1;
}

bool has_spike(const Blockmodel& model) {
  return !model.spike.empty();
}

// λ₂²/λ₁ of the matrix of mean neighbours, times E θ², by which propensities multiply both eigenvalues.
double graph_signal(const Blockmodel& model) {
  const double K = model.P.rows(), within = model.P(0, 0), between = model.P(0, 1);
  const double square = moment(model.degrees, 2) * std::exp(model.degree_spread * model.degree_spread);
  if (std::isinf(square)) return not_covered;
  if (within == between) return 0;
  return square * model.node_count() / K * (within - between) * (within - between) /
         (within + (K - 1) * between);
}

double kesten_stigum_signal(const Blockmodel& model) {
  return is_planted_partition(model) && !has_spike(model) ? graph_signal(model) : not_covered;
}

// λ² + μ²p/n, where μ = n·spike²/σ².
double contextual_signal(const Blockmodel& model) {
  if (!is_planted_partition(model) || model.spike.size() != 2 || model.spike[0] != -model.spike[1])
    return not_covered;
  const double n = model.node_count(), mu = n * std::pow(model.spike[0] / model.covariate_sd, 2);
  return graph_signal(model) + mu * mu * model.noise_covariates / n;
}

// (√a − √b)²/K, where the probabilities are a·log(n)/n and b·log(n)/n.
double exact_recovery_signal(const Blockmodel& model) {
  const bool has_propensities = model.degree_spread > 0 || model.degrees.kind != DegreeLaw::Kind::none;
  if (!is_planted_partition(model) || has_spike(model) || has_propensities) return not_covered;
  const double n = model.node_count(), gap = std::sqrt(model.P(0, 0)) - std::sqrt(model.P(0, 1));
  return gap * gap * n / std::log(n) / model.P.rows();
}

}  // namespace

std::span<const Threshold> known_thresholds() {
  static constexpr std::array thresholds = {Threshold{"kesten_stigum", kesten_stigum_signal},
                                            Threshold{"contextual", contextual_signal},
                                            Threshold{"exact_recovery", exact_recovery_signal}};
  return thresholds;
}

double threshold_between(const Threshold& threshold, double from, double to, bool whole,
                         const std::function<Blockmodel(double)>& model_at) {
  const auto excess = [&](double value) {
    try {
      return threshold.signal(model_at(value)) - 1;
    } catch (const InputError&) {  // Only the ends of a range are known to give a model.
      return not_covered;
    }
  };
  double at_from = excess(from), at_to = excess(to);
  for (int halving = 0; halving < 24 && at_from * at_to < 0 && !(whole && std::abs(to - from) <= 1);
       ++halving) {
    const double middle = whole ? std::floor((from + to) / 2) : (from + to) / 2, at_middle = excess(middle);
    if (at_middle * at_from > 0) {
      from = middle, at_from = at_middle;
    } else {
      to = middle, at_to = at_middle;
    }
  }
  return at_from * at_to <= 0 ? from + (to - from) * at_from / (at_from - at_to) : not_covered;
}

}  // namespace hetcov
