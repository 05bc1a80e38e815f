// States that the votes name but today's lists and maps do not.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace hetcov {

/// The three-letter codes of the states that now stand in its place; none for any other name.
inline std::vector<std::string> successor_codes(const std::string& country) {
  static const std::map<std::string, std::vector<std::string>> successors = {
      {"Czechoslovakia", {"CZE", "SVK"}},
      {"Federal Republic of Germany", {"DEU"}},
      {"Yemen Arab Republic", {"YEM"}},
      {"Yugoslavia", {"SRB", "MNE"}},
  };
  const auto found = successors.find(country);
  return found == successors.end() ? std::vector<std::string>() : found->second;
}

}  // namespace hetcov
