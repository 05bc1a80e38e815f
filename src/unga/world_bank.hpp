// The World Bank's list of countries, and its GDP per capita.
#pragma once

#include "unga/assembly.hpp"
#include "unga/data_files.hpp"

namespace hetcov {

/// Gives each country its three-letter code and region, and notes those that have none.
void identify_countries(const std::filesystem::path& file, Assembly& assembly, Notes& notes);

/// A voter without a figure takes the mean of that year's voters in its region, or else of all. Notes each.
void add_gdp(const std::filesystem::path& file, Assembly& assembly, Notes& notes);

}  // namespace hetcov
