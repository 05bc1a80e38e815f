// The countries that the config names, as positions in the assembly.
#pragma once

#include <string>
#include <vector>

#include "io/text.hpp"
#include "unga/assembly.hpp"
#include "unga/settings.hpp"

namespace hetcov {

struct Roster {
  std::vector<int> anchors, references;  ///< −1 for a country that has no vote in these years.
  std::vector<std::string> reference_names;
  std::vector<std::vector<int>> groups, country_sets;  ///< Without such countries.
  std::vector<int> featured;
};

/// A country goes by its name in the votes or at the World Bank, in any case, or by an ISO code.
/// Throws InputError, with the key and the nearest name, if there is none such.
Roster resolve_countries(const UngaSettings& settings, const Assembly& assembly, Notes& notes);

}  // namespace hetcov
