#include "study/sweep.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace hetcov {
namespace {

// Counts in units of the last decimal of `from` and `step`. One division then rounds each value exactly as
// reading its decimals would: 0.15, not 0.15000000000000002.
double range_value(double from, double step, int index) {
  double scale = 1;
  for (int decimals = 0; decimals <= 22; ++decimals, scale *= 10) {
    const double first = std::round(from * scale);
    const double stride = std::round(step * scale);
    if (first / scale == from && stride / scale == step) return (first + index * stride) / scale + 0.0;
  }
  return from + index * step;
}

std::vector<double> read_range(const Setting& range, const std::vector<const ModelNumber*>& numbers) {
  range.allow_keys({"from", "to", "step"});
  for (const ModelNumber* number : numbers) {
    number->read(range.at("from"));
    number->read(range.at("to"));
    if (number->whole) range.at("step").integer(-std::numeric_limits<int>::max());
  }
  const double from = range.at("from").number();
  const double step = range.at("step").number();
  if (step == 0) range.at("step").fail("the step cannot be 0");
  const double count = std::floor((range.at("to").number() - from) / step + 1e-9) + 1;
  if (count < 1) range.fail("this range is empty: its step leads away from \"to\"");
  if (count > max_cells)
    range.fail(fmt::format("this range has {:.6g} values; the most is {}", count, max_cells));
  std::vector<double> values(static_cast<int>(count));
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = range_value(from, step, static_cast<int>(i));
  return values;
}

std::vector<double> read_point(const Setting& point, const std::vector<const ModelNumber*>& numbers) {
  const std::vector<Setting> parts = point.is_list() ? point.items() : std::vector(numbers.size(), point);
  if (parts.size() != numbers.size()) {
    point.fail(
        fmt::format("expected one value for each of the {} names, found {}", numbers.size(), parts.size()));
  }
  std::vector<double> values(parts.size());
  for (std::size_t i = 0; i < parts.size(); ++i) values[i] = numbers[i]->read(parts[i]);
  return values;
}

SweepAxis read_axis(const std::string& key, const Setting& values, const ModelTemplate& model) {
  SweepAxis axis{axis_names(key), {}};
  std::vector<const ModelNumber*> numbers;
  numbers.reserve(axis.names.size());
  for (const std::string& name : axis.names) numbers.push_back(&model.sweepable(name, values));
  if (values.is_object()) {
    for (const double value : read_range(values, numbers)) axis.points.emplace_back(numbers.size(), value);
  } else if (values.is_list()) {
    for (const Setting& point : values.items()) axis.points.push_back(read_point(point, numbers));
  } else {
    values.fail(R"(expected a list such as [0.1, 0.2], or a range {"from": 0, "to": 1, "step": 0.1})");
  }
  if (axis.points.empty()) values.fail("this list is empty, so the sweep has no cells");
  std::set<std::vector<double>> seen;
  for (const std::vector<double>& point : axis.points) {
    if (!seen.insert(point).second) values.fail(fmt::format("{} is listed twice", fmt::join(point, ", ")));
  }
  return axis;
}

}  // namespace

std::vector<std::string> axis_names(const std::string& key) {
  std::vector<std::string> names(1);
  for (const char letter : key) {
    if (letter == ',') {
      names.emplace_back();
    } else if (letter != ' ') {
      names.back() += letter;
    }
  }
  return names;
}

std::vector<SweepAxis> read_sweep(const Setting& sweep, const ModelTemplate& model) {
  std::vector<SweepAxis> axes;
  std::set<std::string> swept;
  double cells = 1;
  for (const std::string& key : sweep.keys()) {
    axes.push_back(read_axis(key, sweep.at(key), model));
    for (const std::string& name : axes.back().names) {
      if (!swept.insert(name).second) sweep.at(key).fail(name + " is swept twice");
    }
    cells *= static_cast<double>(axes.back().points.size());
  }
  if (cells > max_cells)
    sweep.fail(fmt::format("the grid has {:.12g} cells; the most is {}", cells, max_cells));
  return axes;
}

std::vector<std::vector<double>> sweep_grid(const std::vector<SweepAxis>& axes) {
  std::vector<std::vector<double>> grid(1);
  for (const SweepAxis& axis : axes) {
    std::vector<std::vector<double>> longer;
    for (const std::vector<double>& start : grid) {
      for (const std::vector<double>& point : axis.points) {
        longer.push_back(start);
        longer.back().insert(longer.back().end(), point.begin(), point.end());
      }
    }
    grid = std::move(longer);
  }
  return grid;
}

}  // namespace hetcov
