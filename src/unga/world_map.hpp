// Natural Earth's outlines of countries, from GeoJSON, flattened so that the results file can hold them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "unga/assembly.hpp"

namespace hetcov {

/// A shape is one country of the map; a ring is a run of consecutive points.
struct WorldMap {
  std::vector<double> longitudes, latitudes;
  std::vector<int> ring_sizes, ring_shapes;
  std::vector<std::int8_t> ring_is_hole;
  std::vector<std::string> shape_codes;
};

WorldMap read_world_map(const std::filesystem::path& file);

/// For each shape, the country that votes for it in this year, or −1. A former state stands in for those of
/// its successors that have no vote yet.
std::vector<int> shape_countries(const WorldMap& map, const std::vector<Country>& countries,
                                 const AssemblyYear& year);

}  // namespace hetcov
