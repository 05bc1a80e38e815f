// Suggestions for a mistyped name.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hetcov {

/// The candidate at the least edit distance from `name`, ignoring case; the first on a tie; "" if none.
std::string nearest_name(std::string_view name, const std::vector<std::string>& candidates);

}  // namespace hetcov
