// The "model" of a config: a set of named numbers, and the rule that turns them into a blockmodel.
#pragma once

#include <hetcov/model/blockmodel.hpp>
#include <optional>
#include <string>
#include <vector>

#include "study/setting.hpp"

namespace hetcov {

/// A number of the model, which a sweep may vary.
struct ModelNumber {
  std::string name;
  std::optional<double> value;
  double min = std::numeric_limits<double>::lowest();
  double max = std::numeric_limits<double>::max();
  bool whole = false;

  /// Throws InputError unless the setting is a number of this kind.
  double read(const Setting& setting) const;
};

class ModelTemplate {
 public:
  explicit ModelTemplate(const Setting& model);

  /// The number that a sweep calls `name`. Blames `where` if there is none, or if it would change nothing.
  const ModelNumber& sweepable(const std::string& name, const Setting& where) const;

  /// The model with these numbers changed. Throws InputError, naming the numbers at fault.
  Blockmodel build(const std::vector<std::string>& names, const std::vector<double>& values) const;

  /// A JSON object with the defaults filled in.
  std::string json() const;

 private:
  /// A number, or the name of a parameter.
  struct Entry {
    double number = 0;
    std::string parameter;
  };
  using Table = std::vector<std::vector<Entry>>;
  using Numbers = std::vector<ModelNumber>;

  void read_parameters(const Setting& parameters);
  Table read_table(const Setting& rows) const;
  void read_general(const Setting& model);
  bool is_general() const { return !shares_.empty(); }
  Blockmodel build_general(const Numbers& numbers) const;
  std::string entry_name(const Blockmodel& model, bool in_P, int row, int col) const;
  void check_probabilities(const Blockmodel& model, bool scaled) const;

  Numbers numbers_;  ///< The built-in ones, then the parameters.
  std::size_t first_parameter_ = 0;
  CovariateLaw covariates_ = CovariateLaw::bernoulli;
  Table shares_, P_, M_;
};

}  // namespace hetcov
