#include "settings/blockmodel_json.hpp"

#include <algorithm>
#include <cmath>
#include <concepts>
#include <limits>
#include <nlohmann/json.hpp>
#include <span>
#include <type_traits>
#include <utility>

namespace hetcov {
namespace {

using ModelJson = nlohmann::ordered_json;

std::vector<std::string> names_of(CovariateLaw) {
  return {"bernoulli", "gaussian"};
}
std::vector<std::string> names_of(DegreeLaw::Kind) {
  return {"none", "uniform", "pareto", "values"};
}
std::vector<std::string> names_of(VariableLaw::Kind) {
  return {"two_valued", "categorical", "normal"};
}
std::vector<std::string> names_of(CovariateColumn::Kind) {
  return {"binary", "dummy", "continuous", "unscaled"};
}

// Calls visit(key, member) for each member. It stops compiling when a struct gains one.
template <class Whole>
void for_each_member(Whole& whole, const auto& visit) {
  using Plain = std::remove_const_t<Whole>;
  const auto named = [&](std::initializer_list<const char*> keys, auto&... members) {
    const auto* key = keys.begin();
    (visit(*key++, members), ...);
  };
  if constexpr (std::same_as<Plain, DegreeLaw>) {
    auto& [kind, from, to, shape, values, shares] = whole;
    named({"kind", "from", "to", "shape", "values", "shares"}, kind, from, to, shape, values, shares);
  } else if constexpr (std::same_as<Plain, VariableLaw>) {
    auto& [kind, type, column, means, sd, missing, values, scores] = whole;
    named({"kind", "type", "column", "means", "sd", "missing", "values", "scores"}, kind, type, column, means,
          sd, missing, values, scores);
  } else if constexpr (std::same_as<Plain, WeightLaw>) {
    auto& [log_means, log_sd] = whole;
    named({"log_means", "log_sd"}, log_means, log_sd);
  } else if constexpr (std::same_as<Plain, CovariateColumn>) {
    auto& [kind, variable] = whole;
    named({"kind", "variable"}, kind, variable);
  } else {
    auto& [sizes, P, M, covariates, sd, noise, mismatch, spread, directed, layers, snapshots, switches,
           degrees, spike, block_degrees, weights, columns, variables, words] = whole;
    named({"sizes", "P", "M", "covariates", "covariate_sd", "noise_covariates", "covariate_mismatch",
           "degree_spread", "directed", "further_layers", "snapshots", "switch_probability", "degrees",
           "spike", "block_degrees", "weights", "columns", "variables", "words"},
          sizes, P, M, covariates, sd, noise, mismatch, spread, directed, layers, snapshots, switches,
          degrees, spike, block_degrees, weights, columns, variables, words);
  }
}

// JSON has no infinity, so the open end of Pareto's law is null.
template <class T>
ModelJson written(const T& value) {
  if constexpr (std::same_as<T, double>) {
    return std::isinf(value) && value > 0 ? ModelJson() : ModelJson(value);
  } else if constexpr (std::is_arithmetic_v<T>) {
    return value;
  } else if constexpr (std::is_enum_v<T>) {
    return names_of(value)[std::to_underlying(value)];
  } else if constexpr (std::same_as<T, Matrix>) {
    ModelJson rows = ModelJson::array();
    for (std::ptrdiff_t row = 0; row < value.rows(); ++row)
      rows.push_back(written(std::span(value.data() + row * value.cols(), value.cols())));
    return rows;
  } else if constexpr (std::ranges::range<T>) {
    ModelJson list = ModelJson::array();
    for (const auto& item : value) list.push_back(written(item));
    return list;
  } else {
    ModelJson object = ModelJson::object();
    for_each_member(value, [&](const char* key, const auto& member) { object[key] = written(member); });
    return object;
  }
}

template <class T>
void read_into(T& value, const Setting& setting) {
  if constexpr (std::same_as<T, double>) {
    value = setting.json().is_null() ? std::numeric_limits<double>::infinity() : setting.number();
  } else if constexpr (std::same_as<T, bool>) {
    value = setting.boolean();
  } else if constexpr (std::same_as<T, int>) {
    value = setting.integer(0);
  } else if constexpr (std::is_enum_v<T>) {
    value = static_cast<T>(setting.choice(names_of(value)));
  } else if constexpr (std::same_as<T, Matrix>) {
    const std::vector<Setting> rows = setting.items();
    std::vector<double> numbers;
    for (int row = 0; row < rows.size(); ++row) {
      read_into(numbers, rows[row]);
      if (row == 0) value = Matrix(static_cast<int>(rows.size()), static_cast<int>(numbers.size()));
      if (numbers.size() != value.cols()) rows[row].fail("this row is not as long as the first");
      std::ranges::copy(numbers, value.data() + row * numbers.size());
    }
  } else if constexpr (std::ranges::range<T>) {
    value.clear();
    for (const Setting& item : setting.items()) read_into(value.emplace_back(), item);
  } else {
    std::vector<std::string> keys;
    for_each_member(value, [&](const char* key, auto& member) {
      if (const auto found = setting.find(keys.emplace_back(key))) read_into(member, *found);
    });
    setting.allow_keys(keys);
  }
}

}  // namespace

nlohmann::ordered_json blockmodel_json(const Blockmodel& model) {
  return written(model);
}

Blockmodel read_blockmodel(const Setting& setting) {
  Blockmodel model;
  read_into(model, setting);
  return model;
}

}  // namespace hetcov
