// The ideal points of Bailey, Strezhnev and Voeten (2017). No method sees them: they are a check from
// outside.
#pragma once

#include "unga/assembly.hpp"
#include "unga/data_files.hpp"

namespace hetcov {

/// Session s is the year 1945 + s. A country is found by name, or else by code. Notes those never found.
void add_ideal_points(const std::filesystem::path& file, Assembly& assembly, Notes& notes);

}  // namespace hetcov
