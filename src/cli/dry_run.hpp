// hetcov run --dry-run: the cells of a study, with estimates of time and memory.
#pragma once

#include <vector>

#include "runtime/run.hpp"

namespace hetcov {

/// Refuses what a real run would refuse, but writes no file. Times a few replicates, for a second or two.
void print_dry_run(const RunRequest& request, const std::vector<Allotment>& ranks);

}  // namespace hetcov
