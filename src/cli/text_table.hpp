// Columns aligned for a terminal.
#pragma once

#include <string>
#include <vector>

namespace hetcov {

/// Prints the rows to standard output, each column as wide as its widest entry.
void print_aligned(const std::vector<std::vector<std::string>>& rows);

}  // namespace hetcov
