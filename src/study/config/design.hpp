// What a config says of its model, methods and measures, from which any values of the swept names make a
// cell.
#pragma once

#include <hetcov/study/study.hpp>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "study/config/fit_model.hpp"
#include "study/config/measure_settings.hpp"
#include "study/config/method_settings.hpp"
#include "study/config/model_settings.hpp"
#include "study/config/own_model.hpp"

namespace hetcov {

class StudyDesign {
 public:
  StudyDesign(const Setting& config, const ConfigContext& context);

  /// Notes that `name` varies. Throws InputError, with any close name, if there is nothing of that name.
  Sweepable sweep(const std::string& name, const Setting& where);

  /// The values of a JSON object of swept names that belong to the model.
  nlohmann::ordered_json model_values(const nlohmann::ordered_json& values) const;
  /// Sets all but the cell's own `values` and `words`. Throws InputError for a model that cannot be sampled.
  /// Cells with equal settings share them through `known`, if it is given.
  using KnownSettings = std::map<std::string, std::shared_ptr<const CellSettings>>;
  Cell make_cell(const nlohmann::ordered_json& values, KnownSettings* known = nullptr) const;

  MethodTemplates methods;
  MeasureList measures;
  NetworkModel row;
  std::optional<ModelTemplate> blockmodel;  ///< One of these three is set.
  std::optional<FitTemplate> fit;
  std::optional<OwnModelTemplate> own_model;

  auto with_model(this auto& design, const auto& ask) {
    return design.blockmodel ? ask(*design.blockmodel)
           : design.fit      ? ask(*design.fit)
                             : ask(*design.own_model);
  }
};

}  // namespace hetcov
