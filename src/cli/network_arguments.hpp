// The part of the command line that says where a network is and how to read it.
#pragma once

#include <hetcov/io/network_files.hpp>
#include <vector>

#include "cli/command.hpp"

namespace hetcov {

/// EDGES, and the options that give the network its meaning.
std::vector<Parameter> network_parameters();
/// The options that settle an ambiguous file.
std::vector<Parameter> table_parameters();

NetworkFiles network_files(const Arguments& arguments);

}  // namespace hetcov
