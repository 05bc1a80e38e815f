// Each year's votes as the files that `hetcov cluster` reads.
#pragma once

#include <filesystem>

#include "unga/assembly.hpp"
#include "unga/settings.hpp"

namespace hetcov {

/// Writes each year's `voting_network` as YEAR-edges.csv and YEAR-nodes.csv, and makes the folder if need be.
void write_voting_networks(const std::filesystem::path& folder, const Assembly& assembly,
                           GdpTransform transform);

}  // namespace hetcov
