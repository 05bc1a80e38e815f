// Which columns of an edge list hold the ends, the weight, the types of the ends, the time and the layer.
#pragma once

#include <array>
#include <hetcov/io/network_files.hpp>
#include <optional>
#include <string>
#include <vector>

#include "io/detect/column_profile.hpp"
#include "io/formats/format.hpp"
#include "io/tables/table_reader.hpp"

namespace hetcov {

struct EdgeColumns {
  int source = 0;
  int target = 1;
  std::optional<int> weight;
  std::string attribute;  ///< If set, the weight's column holds dictionaries, and this is its key.
  std::optional<std::array<int, 2>> types;
  std::optional<int> time, layer;
  std::vector<int> unread;
  bool keeps_lines = false;

  bool is_tag(int column) const { return column == time || column == layer; }
};

/// Those that the user names: times and layers are never guessed.
EdgeColumns tag_columns(const TableReader& table, const NetworkFiles& files);

Synonyms source_synonyms();
Synonyms target_synonyms();
Synonyms weight_synonyms();
bool names_both_ends(const std::vector<std::string>& cells);

TableSchema edge_schema(const NetworkFiles& files);

/// By the user's choice, else on the evidence. Notes the result, and records in `taken` what was guessed.
EdgeColumns find_edge_columns(const TableReader& table, const std::vector<ColumnProfile>& profiles,
                              const Reading& reading, TableReading& taken);

}  // namespace hetcov
