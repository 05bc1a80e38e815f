// What the readers refuse, so that a damaged or hostile file ends quickly and in bounded memory.
// docs/network-files.md states each limit.
#pragma once

#include <cstdint>

namespace hetcov::limits {

inline constexpr std::int64_t line_bytes = 16 << 20;      ///< Also of a row whose quotes span lines.
inline constexpr std::int64_t preamble_bytes = 64 << 20;  ///< Read before the layout must be known.
inline constexpr std::int64_t id_bytes = 4096;
inline constexpr std::int64_t columns = 100'000;
inline constexpr std::int64_t lines = 1'000'000'000;
inline constexpr std::int64_t nodes = 100'000'000;            ///< Also of features and of categories.
inline constexpr std::int64_t covariate_cells = 250'000'000;  ///< Nodes × columns.
inline constexpr int node_types = 1000;
inline constexpr int layers = 100;
inline constexpr int snapshots = 2000;
inline constexpr std::int64_t lasting_edges = 50'000'000;  ///< Each once for every snapshot that it is in.
inline constexpr int graphml_features = 2000;              ///< Its readers give every node every attribute.
inline constexpr int nesting = 64;
inline constexpr double magnitude = 1e100;  ///< Sums of squares stay finite.

/// Tables compress 3- to 50-fold; gzip and zip can reach 1,000-fold.
inline constexpr std::int64_t packing_ratio = 200;
inline constexpr std::int64_t packing_free_bytes = 32 << 20;
/// In its place for XML and GML, whose trees take many times the memory of their text.
inline constexpr std::int64_t document_free_bytes = 4 << 20;
inline constexpr std::int64_t archive_members = 10'000;
/// Of XML, GML and archives, which are held whole.
inline constexpr std::int64_t document_bytes = std::int64_t{2} << 30;

/// Some formats declare a size, which their entries must bear out. More nodes may lack an edge where another
/// file describes them.
inline constexpr std::int64_t declared_lone_nodes = 10'000;
inline constexpr std::int64_t declared_described_nodes = 1'000'000;
inline constexpr std::int64_t declared_nodes_per_entry = 20;

}  // namespace hetcov::limits
