// From a config to a Study whose every cell has been checked.
#pragma once

#include <hetcov/study/study.hpp>
#include <string>
#include <vector>

#include "study/setting.hpp"

namespace hetcov {

Study read_study(const Setting& config, const std::vector<Method>& methods);

/// The study behind stored results. Its methods have names but cannot run, as another program may have
/// brought them.
Study read_stored_study(const std::string& config, const std::string& source);

/// "cell 3 (n=250, r3=0.15)", or "cell 0" where nothing is swept.
std::string describe_cell(const Study& study, int cell);

/// A JSON list of the lists of parameters that move together.
std::string sweep_axes_json(const Study& study);

}  // namespace hetcov
