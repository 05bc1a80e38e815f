#include "model/variable_law.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <hetcov/core/error.hpp>
#include <numeric>

namespace hetcov {
namespace {

// The broken line through the points (from[i], to[i]), continued at both ends. Without points, x itself.
double along_line(const std::vector<double>& from, const std::vector<double>& to, double x) {
  if (from.empty()) return x;
  const auto at = std::upper_bound(from.begin() + 1, from.end() - 1, x) - from.begin() - 1;
  return to[at] + (x - from[at]) / (from[at + 1] - from[at]) * (to[at + 1] - to[at]);
}

// What the law lacks, or nothing. Its type and columns exist.
std::string_view unmet_need(const VariableLaw& law, std::span<const CovariateColumn> columns) {
  using Column = CovariateColumn::Kind;
  const auto is_chance = [](double p) { return p >= 0 && p <= 1; };
  const auto is_finite = [](double x) { return std::isfinite(x); };
  const auto ascends = [&](const std::vector<double>& list) {
    return std::ranges::all_of(list, is_finite) &&
           std::ranges::adjacent_find(list, std::greater_equal()) == list.end();
  };
  const std::span means(law.means.data(), law.means.rows() * law.means.cols());
  const bool is_indicator = columns[0].kind == Column::binary || columns[0].kind == Column::dummy;
  if (!is_chance(law.missing)) return "a chance of a missing value in [0, 1]";
  if (law.kind != VariableLaw::Kind::categorical && columns.size() != 1) return "means in one column";
  if (law.kind != VariableLaw::Kind::normal && !std::ranges::all_of(means, is_chance))
    return "means in [0, 1]";
  switch (law.kind) {
    case VariableLaw::Kind::two_valued:
      if (law.values.size() != 2 || !std::ranges::all_of(law.values, is_finite)) return "two finite values";
      if (is_indicator && std::ranges::any_of(law.values, [](double x) { return x != 0 && x != 1; }))
        return "values of 0 or 1, as its column has";
      break;
    case VariableLaw::Kind::categorical:
      for (auto row = means.begin(); row != means.end(); row += law.means.cols()) {
        if (std::abs(std::accumulate(row, row + law.means.cols(), 0.0) - 1) > 1e-6)
          return "means that sum to 1 in each community";
      }
      break;
    case VariableLaw::Kind::normal:
      if (is_indicator) return "a continuous column";
      if (!std::ranges::all_of(means, is_finite) || !(law.sd >= 0 && law.sd <= 1e100))
        return "finite means, and a finite sd that is not negative";
      if (law.values.size() != law.scores.size() || law.values.size() == 1 || !ascends(law.values) ||
          !ascends(law.scores))
        return "as many values as scores, none or at least two, which ascend strictly";
  }
  return {};
}

}  // namespace

void validate_variables(const Blockmodel& model) {
  if (!model.columns.empty() && (model.M.cols() > 0 || model.noise_covariates > 0))
    throw InputError("columns take the place of M and noise_covariates, so the model cannot have both");
  std::vector<std::vector<bool>> has_law(model.sizes.size(), std::vector<bool>(model.columns.size()));
  for (std::size_t index = 0; index < model.variables.size(); ++index) {
    const VariableLaw& law = model.variables[index];
    const auto require = [&](bool holds, std::string_view need) {
      if (!holds) throw InputError(fmt::format("variables[{}] needs {}", index, need));
    };
    const int width = law.means.cols();
    require(law.type >= 0 && law.type < std::ssize(model.sizes), "a type that the model has");
    require(law.means.rows() == model.sizes[law.type].size() && width > 0,
            "a row of means for each community of its type");
    require(law.column >= 0 && law.column <= std::ssize(model.columns) - width, "columns that the model has");
    const std::string_view need = unmet_need(law, std::span(model.columns).subspan(law.column, width));
    require(need.empty(), need);
    for (int column = law.column; column < law.column + width; ++column) {
      require(!has_law[law.type][column], "columns that no other law of its type has");
      has_law[law.type][column] = true;
    }
  }
}

void draw_variable(const VariableLaw& law, int community, RandomStream& random, double* cells) {
  if (law.missing > 0 && random.uniform() < law.missing) return;
  const double first = law.means(community, 0);
  if (law.kind == VariableLaw::Kind::normal) {
    *cells = along_line(law.scores, law.values, first + law.sd * random.normal());
  } else if (law.kind == VariableLaw::Kind::two_valued) {
    *cells = law.values[random.uniform() < first ? 1 : 0];
  } else {
    int drawn = 0;
    double left = random.uniform();
    for (int level = 0; level < law.means.cols() && left >= 0; ++level) {
      if (law.means(community, level) > 0) drawn = level;
      left -= law.means(community, level);
    }
    std::fill_n(cells, law.means.cols(), 0.0);
    cells[drawn] = 1;
  }
}

// The transform's slope and the chance of a missing value are the same in every community.
void add_log_likelihoods(const VariableLaw& law, const double* cells, std::span<double> sums) {
  if (std::isnan(*cells)) return;
  const auto add = [&](const auto& term) {
    for (int community = 0; community < sums.size(); ++community) sums[community] += term(community);
  };
  const auto log_of = [](double chance) { return std::log(std::max(chance, 1e-100)); };
  if (law.kind == VariableLaw::Kind::normal) {
    const double score = along_line(law.values, law.scores, *cells), sd = std::max(law.sd, 1e-9);
    add([&](int community) {
      return -std::min(std::pow((score - law.means(community, 0)) / sd, 2), 1e30) / 2;
    });
  } else if (law.kind == VariableLaw::Kind::categorical) {
    const int level = static_cast<int>(std::max_element(cells, cells + law.means.cols()) - cells);
    add([&](int community) { return log_of(law.means(community, level)); });
  } else if (law.values[0] != law.values[1]) {
    const bool is_second = *cells == law.values[1];
    add([&](int community) {
      return log_of(is_second ? law.means(community, 0) : 1 - law.means(community, 0));
    });
  }
}

}  // namespace hetcov
