#include "model/degree_law.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <hetcov/core/error.hpp>
#include <map>
#include <numeric>

#include "core/each.hpp"
#include "core/portable_math.hpp"
#include "model/weighted_choice.hpp"

namespace hetcov {
namespace {

// ∫ x^(power − 1) dx from 1 to `end`.
double power_integral(double power, double end) {
  if (std::isinf(end)) return power < 0 ? -1 / power : end;
  const double log_end = portable_log(end), x = power * log_end;
  return std::abs(x) < 1e-5 ? log_end * (1 + x / 2 + x * x / 6) : (portable_exp(x) - 1) / power;
}

}  // namespace

void validate(const DegreeLaw& law) {
  using Kind = DegreeLaw::Kind;
  const auto require = [](bool holds, const std::string& need) {
    if (!holds) throw InputError("degrees needs " + need);
  };
  const std::string range = fmt::format(", but from is {} and to is {}", law.from, law.to);
  if (law.kind == Kind::uniform)
    require(law.from >= 0 && law.to >= law.from && law.to > 0, "0 ≤ from ≤ to and 0 < to" + range);
  if (law.kind == Kind::pareto) {
    require(law.from > 0 && law.to > law.from, "0 < from < to" + range);
    require(law.shape > (std::isinf(law.to) ? 1 : 0), R"(a shape above 1, or one above 0 and a "to")");
  }
  if (law.kind == Kind::values) {
    require(!law.values.empty() && law.shares.size() == law.values.size(), "a share for each value");
    require(std::ranges::min(law.values) > 0, "values above 0");
    require(std::ranges::min(law.shares) >= 0 && std::ranges::max(law.shares) > 0,
            "shares that are not negative, and not all 0");
  }
  require(moment(law, 1) >= 1e-20 && moment(law, 1) <= 1e20, "a mean from 1e-20 to 1e20");
}

double moment(const DegreeLaw& law, int m) {
  double sum = 0;
  switch (law.kind) {
    case DegreeLaw::Kind::none:
      break;
    case DegreeLaw::Kind::uniform:
      for (int i = 0; i <= m; ++i) sum += portable_pow(law.from, i) * portable_pow(law.to, m - i);
      return sum / (m + 1);
    case DegreeLaw::Kind::pareto:
      return portable_pow(law.from, m) * power_integral(m - law.shape, law.to / law.from) /
             power_integral(-law.shape, law.to / law.from);
    case DegreeLaw::Kind::values:
      for (std::size_t i = 0; i < law.values.size(); ++i)
        sum += law.shares[i] * portable_pow(law.values[i], m);
      return sum / std::accumulate(law.shares.begin(), law.shares.end(), 0.0);
  }
  return 1;
}

DegreeLaw with_mean_one(DegreeLaw law) {
  const double mean = moment(law, 1);
  law.from /= mean;
  law.to /= mean;
  for (double& value : law.values) value /= mean;
  return law;
}

// By the inverse of the distribution function.
std::vector<double> draw_propensities(const DegreeLaw& law, int count, RandomStream& random) {
  std::vector<double> theta(count);
  if (law.kind == DegreeLaw::Kind::values) {
    const WeightedChoice choice(law.shares);
    for (double& value : theta) value = law.values[choice.draw(random)];
  } else if (law.kind == DegreeLaw::Kind::pareto) {
    const double mass = 1 - portable_pow(law.from / law.to, law.shape);
    for (double& value : theta) value = law.from * portable_pow(1 - mass * random.uniform(), -1 / law.shape);
  } else {
    for (double& value : theta) value = law.to - (law.to - law.from) * random.uniform();
  }
  return theta;
}

DegreeSteps::DegreeSteps(const DegreeLaw& law) {
  std::map<double, double> shares;
  for (std::size_t at = 0; at < law.values.size(); ++at) shares[law.values[at]] += law.shares[at];
  double below = 0;
  for (const auto& [value, share] : shares) {
    if (below + share == below) continue;
    values.push_back(value);
    ends.push_back(below += share);
  }
  for (double& end : ends) end /= below;
}

int DegreeSteps::step_of(double rank) const {
  return static_cast<int>(std::upper_bound(ends.begin(), ends.end() - 1, rank) - ends.begin());
}

std::vector<double> common_ends(std::span<const DegreeSteps> laws) {
  std::vector<double> ends = joined(laws, &DegreeSteps::ends);
  std::ranges::sort(ends);
  // Sums of shares may differ by rounding alone.
  ends.erase(std::unique(ends.begin(), ends.end(), [](double a, double b) { return b - a < 1e-12; }),
             ends.end());
  return ends;
}

}  // namespace hetcov
