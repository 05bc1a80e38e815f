// What the files and messages of `cluster`, `predict` and `check` have in common.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "runtime/events.hpp"

namespace hetcov {

/// In lower case, as in ".csv".
std::string output_extension(const std::string& path);
bool is_hdf5_output(const std::string& path);

/// Throws InputError if the output is one of the inputs.
void check_spares_inputs(const std::string& output, const std::vector<std::filesystem::path>& inputs);

/// Each of a reader's remarks, as a note or as a warning.
void tell_notes(const std::vector<std::string>& notes, const Observer& observer);

/// Of so many ids in a CSV file; silent on none.
void warn_of_guards(std::int64_t guarded, const Observer& observer);

}  // namespace hetcov
