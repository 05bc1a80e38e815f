// The "sweep" of a config: axes of model values, and their full grid.
#pragma once

#include <string>
#include <vector>

#include "study/model_settings.hpp"
#include "study/setting.hpp"

namespace hetcov {

inline constexpr int max_cells = 250'000;

struct SweepAxis {
  std::vector<std::string> names;           ///< The numbers that move together.
  std::vector<std::vector<double>> points;  ///< Each has a value for every name.
};

/// The names in a key such as "r3,d_cov".
std::vector<std::string> axis_names(const std::string& key);

std::vector<SweepAxis> read_sweep(const Setting& sweep, const ModelTemplate& model);

/// The values of each cell, the last axis varying fastest. Without axes there is one cell.
std::vector<std::vector<double>> sweep_grid(const std::vector<SweepAxis>& axes);

}  // namespace hetcov
