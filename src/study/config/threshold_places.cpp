#include "study/config/threshold_places.hpp"

#include <algorithm>
#include <cmath>

#include "core/each.hpp"
#include "study/config/design.hpp"

namespace hetcov {

std::vector<double> threshold_in_search(const Study& study, const Threshold& threshold) {
  const BoundaryRule& rule = *study.boundary;
  return each(first_numbers(study.cells.size()), [&](int cell) {
    return threshold_between(threshold, rule.from, rule.to, rule.whole,
                             [&](double value) { return rule.cell_at(cell, value).model; });
  });
}

Matrix threshold_in_sweep(const Study& study, const Threshold& threshold,
                          const std::vector<double>& signals) {
  const Setting config = Setting::parse(study.config, "config");
  StudyDesign design(config, {.use = ConfigUse::inspect});
  const Sweep sweep(config.at("sweep"),
                    [&](const std::string& name, const Setting& where) { return design.sweep(name, where); });
  Matrix places(sweep.cell_count(), static_cast<int>(sweep.axes().size()), std::nan(""));
  std::size_t stride = sweep.cell_count();
  for (int column = 0; column < places.cols(); ++column) {
    const SweepAxis& axis = sweep.axes()[column];
    stride /= axis.points.size();
    const auto is_one_number = [&](std::size_t level) {
      const auto& point = axis.points[level];
      return point[0].is_number() && std::ranges::count(point, point[0]) == point.size();
    };
    for (int cell = 0; cell < places.rows(); ++cell) {
      const std::size_t level = cell / stride % axis.points.size();
      if (level + 1 == axis.points.size() || !is_one_number(level) || !is_one_number(level + 1)) continue;
      if ((signals[cell] < 1) == (signals[cell + stride] < 1)) continue;
      nlohmann::ordered_json values = sweep.values(cell);
      const auto model_at = [&](double value) {
        for (const std::string& name : axis.names) values[name] = value;
        return design.make_cell(design.model_values(values)).model;
      };
      places(cell, column) = threshold_between(threshold, axis.points[level][0].get<double>(),
                                               axis.points[level + 1][0].get<double>(), axis.whole, model_at);
    }
  }
  return places;
}

}  // namespace hetcov
