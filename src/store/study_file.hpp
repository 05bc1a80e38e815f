// A study's HDF5 file. docs/formats.md describes it.
#pragma once

#include <filesystem>

#include "store/saved_study.hpp"

namespace hetcov {

void write_study_file(const std::filesystem::path& path, const SavedStudy& saved);

/// Throws InputError if the file is anything but a whole study file of a known version.
SavedStudy read_study_file(const std::filesystem::path& path);

}  // namespace hetcov
