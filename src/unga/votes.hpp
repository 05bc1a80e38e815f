// The three tables of the unvotes data: roll calls, their issues, and votes. A year is a calendar year.
#pragma once

#include <vector>

#include "unga/assembly.hpp"
#include "unga/data_files.hpp"

namespace hetcov {

/// Throws InputError if one of the years, which ascend, has no votes.
Assembly read_votes(const UngaFiles& files, const std::vector<int>& years, Notes& notes);

}  // namespace hetcov
