#include "likelihood/model/amounts.hpp"

#include <algorithm>
#include <cmath>

#include "core/sparse.hpp"

namespace hetcov {
namespace {

/// Nodes × types: the θ that give each node its sum of amounts towards each type.
class Thetas {
 public:
  /// `amount(entry, mean)` may depend on the pair's mean θᵢθⱼ, which makes the scaling an EM algorithm.
  template <class Amount>
  Thetas(const Network& network, int types, Amount amount)
      : types_(network.types), thetas_(network.node_count(), types) {
    constexpr int most_steps = 30;  // A node that is joined to all others has no finite θ.
    for (int step = 0; step < most_steps; ++step) {
      Matrix strengths(thetas_.rows(), types);
      for_each_entry(network.adjacency, [&](auto entry, int node, int other) {
        strengths(node, types_[other]) += amount(entry, mean(node, other));
      });
      if (rescale(strengths, step == 0) < 0.005) break;
    }
  }

  double mean(int node, int other) const {
    return thetas_(node, types_[other]) * thetas_(other, types_[node]);
  }

  /// Types × types: Σ(θᵢθⱼ)ᵖ over the pairs that may have an edge.
  Matrix sums_over_pairs(int power) const {
    Matrix powers = thetas_, sums(thetas_.cols(), thetas_.cols());
    for (double& theta : std::span(powers.data(), static_cast<std::size_t>(powers.rows()) * powers.cols()))
      theta = theta > 0 ? std::pow(theta, power) : 0;
    const Matrix totals = sums_by_type(powers);
    for (int node = 0; node < powers.rows(); ++node) {
      for (int s = types_[node], t = 0; t < powers.cols(); ++t)
        sums(s, t) += powers(node, t) * (totals(t, s) - (s == t ? powers(node, t) : 0));
    }
    return sums;
  }

  /// For amounts that are divided by these.
  std::vector<float> in_units(const Matrix& units) const {
    std::vector<float> scaled;
    for (int node = 0; node < thetas_.rows(); ++node) {
      for (int type = 0; type < thetas_.cols(); ++type) {
        const double unit = units(types_[node], type);
        scaled.push_back(unit > 0 ? static_cast<float>(thetas_(node, type) / std::sqrt(unit)) : 0);
      }
    }
    return scaled;
  }

 private:
  Matrix sums_by_type(const Matrix& values) const {
    Matrix sums(values.cols(), values.cols());
    for (int node = 0; node < values.rows(); ++node) {
      for (int type = 0; type < values.cols(); ++type) sums(types_[node], type) += values(node, type);
    }
    return sums;
  }

  // Half a step, as the other ends move too. Returns the greatest relative change.
  double rescale(const Matrix& strengths, bool first) {
    const Matrix volumes = sums_by_type(first ? strengths : thetas_);
    double change = first ? 1 : 0;
    for (int node = 0; node < thetas_.rows(); ++node) {
      for (int s = types_[node], t = 0; t < thetas_.cols(); ++t) {
        if (strengths(node, t) == 0) continue;
        double& theta = thetas_(node, t);
        const double partners = volumes(t, s) - (s == t ? theta : 0);
        const double next = first ? strengths(node, t) / std::sqrt(partners)
                                  : std::sqrt(theta * strengths(node, t) / partners);
        change = std::max(change, std::abs(theta / next - 1));
        theta = next;
      }
    }
    return change;
  }

  std::span<const int> types_;
  Matrix thetas_;
};

/// How often two nodes with an edge can be expected to have met.
double meetings(double mean) {
  return mean < 0.1 ? 1 + mean / 2 + mean * mean / 12 : -mean / std::expm1(-mean);
}

/// Types × types: the median, over the nodes of both, of the heaviest weight between them.
Matrix strong_ties(const Network& network, int types) {
  Matrix heaviest(network.node_count(), types), medians(types, types);
  for_each_entry(network.adjacency, [&](auto entry, int node, int other) {
    double& weight = heaviest(node, network.types[other]);
    weight = std::max(weight, network.adjacency.values[entry]);
  });
  std::vector<std::vector<double>> weights(static_cast<std::size_t>(types) * types);
  for (int node = 0; node < network.node_count(); ++node) {
    for (int type = 0; type < types; ++type) {
      const auto [s, t] = std::minmax(network.types[node], type);
      if (heaviest(node, type) > 0) weights[s * types + t].push_back(heaviest(node, type));
    }
  }
  for (int pair = 0; pair < weights.size(); ++pair) {
    if (weights[pair].empty()) continue;
    const auto median = weights[pair].begin() + weights[pair].size() / 2;
    std::ranges::nth_element(weights[pair], median);
    medians(pair / types, pair % types) = medians(pair % types, pair / types) = *median;
  }
  return medians;
}

// The variance over the mean. Pearson's estimate gives all pairs one weight, and errs low where most are
// unlikely to meet; a ratio of sums errs low where a few hubs have all their ties. The larger is taken.
Matrix dispersions(const Network& network, const std::vector<float>& amounts, const Thetas& thetas) {
  const Matrix pairs = thetas.sums_over_pairs(0), means = thetas.sums_over_pairs(1),
               squares = thetas.sums_over_pairs(2);
  Matrix relative = means, absolute = squares, units(pairs.rows(), pairs.cols());
  for_each_entry(network.adjacency, [&](auto entry, int node, int other) {
    const double mean = thetas.mean(node, other), excess = amounts[entry] * (amounts[entry] - 2 * mean);
    absolute(network.types[node], network.types[other]) += excess;
    relative(network.types[node], network.types[other]) += excess / mean;
  });
  for (int s = 0; s < units.rows(); ++s) {
    for (int t = s; t < units.cols(); ++t) {
      if (absolute(s, t) > 1e-4 * squares(s, t))
        units(s, t) = units(t, s) = std::max(absolute(s, t) / means(s, t), relative(s, t) / pairs(s, t));
    }
  }
  return units;
}

}  // namespace

// The slope of log(1 − exp(−μω)) in log ω is meetings(μ) − μ, and that of the Poisson law 1 − (μ − relief).
Amounts amounts_of_edges(const Network& network, int types) {
  const Thetas thetas(network, types, [](std::int64_t, double mean) { return meetings(mean); });
  Amounts amounts{false, std::vector<float>(network.adjacency.entries()), {}, Matrix(types, types)};
  for_each_entry(network.adjacency, [&](auto entry, int node, int other) {
    amounts.values[entry] = static_cast<float>(meetings(thetas.mean(node, other)) - 1);
    amounts.units(network.types[node], network.types[other]) = 1;
  });
  amounts.thetas = thetas.in_units(amounts.units);
  return amounts;
}

Amounts amounts_of_weights(const Network& network, int types) {
  const Matrix strong = strong_ties(network, types);
  std::vector<float> values(network.adjacency.entries());
  for_each_entry(network.adjacency, [&](auto entry, int node, int other) {
    const double relative =
        network.adjacency.values[entry] / strong(network.types[node], network.types[other]);
    values[entry] = static_cast<float>(std::max(-std::expm1(-relative), 1e-12));
  });
  const Thetas thetas(network, types, [&](std::int64_t entry, double) { return values[entry]; });
  const Matrix units = dispersions(network, values, thetas);
  for_each_entry(network.adjacency, [&](auto entry, int node, int other) {
    const double unit = units(network.types[node], network.types[other]);
    values[entry] = unit > 0 ? static_cast<float>(values[entry] / unit) : 0;
  });
  return {true, std::move(values), thetas.in_units(units), units};
}

}  // namespace hetcov
