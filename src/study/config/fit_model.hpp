// The "model" of a config that is a fit: its stored parameters, at any signal, size and mean degree.
#pragma once

#include <memory>

#include "study/config/model_numbers.hpp"
#include "study/config/row_source.hpp"

namespace hetcov {

class FitTemplate {
 public:
  /// Reads the file that "fit" names, unless `model` holds its "blockmodel", as a filled config does.
  FitTemplate(const Setting& model, const ConfigContext& context);
  FitTemplate(const FitTemplate&) = delete;  // What `sweep` returns refers to it.
  FitTemplate& operator=(const FitTemplate&) = delete;

  std::vector<std::string> sweepable_names() const { return numbers_.names(); }
  std::optional<Sweepable> sweep(const std::string& name, const Setting& where) {
    return numbers_.sweep(name, where);
  }
  /// Call once the sweep is known. Throws InputError for a key that no cell uses.
  void check_keys_take_effect() const { numbers_.check_parameters_are_used(/*all=*/true); }

  /// Sets the cell's model, with the values of a JSON object in place. Throws InputError if it is not valid.
  void build(const nlohmann::ordered_json& changes, Cell& cell) const;
  /// About as many numbers as each cell holds.
  double cell_entries() const;

  /// With the defaults and the blockmodel filled in.
  nlohmann::ordered_json json() const;

 private:
  std::string file_;
  std::shared_ptr<const Blockmodel> fitted_;
  ModelNumbers numbers_;
};

/// The blockmodel that a filled config holds of this file, if it does.
std::optional<Blockmodel> stored_fit(const std::string& config, const std::string& file);

}  // namespace hetcov
