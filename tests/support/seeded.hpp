// Property tests whose cases are pure functions of a seed that RapidCheck draws, and prints on failure.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace hetcov::testing {

/// The property returns what is wrong, or nothing. Returns whether it held for every seed.
bool holds_for_seeds(const std::string& name, const std::function<std::string(std::uint64_t seed)>& property);

}  // namespace hetcov::testing
