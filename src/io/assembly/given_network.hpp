// A network that a caller holds in memory, with its ids already matched. It is typed and merged by the same
// rules as one from files.
#pragma once

#include <array>
#include <hetcov/io/network_files.hpp>
#include <optional>
#include <string>
#include <vector>

#include "io/assembly/sparse_features.hpp"

namespace hetcov {

struct GivenColumn {
  /// Text may still turn out to be numbers or names, as in a file. Categories are taken at their word.
  enum class Kind { numbers, text, categories };
  std::string name;
  Kind kind = Kind::numbers;
  std::vector<double> values;  ///< For each node, its number or its position in `levels`; NaN if missing.
  std::vector<std::string> levels;
  int origin = -1;  ///< By which the caller finds its own values of the levels.
};

struct GivenNetwork {
  std::vector<std::string> ids;
  Entries edges;
  bool is_square_matrix = false;         ///< So that its entries are expected to be symmetric.
  std::array<std::string, 2> end_names;  ///< Of a table's columns, which may hint at two types.
  std::optional<GivenColumn> types, truth, known;
  bool types_are_sides = false;  ///< Rather than a column that the caller gave.
  std::vector<GivenColumn> covariates;
  SparseFeatures features;
  std::optional<GivenColumn> edge_times, edge_layers;  ///< With a value for each edge.
  std::vector<GivenColumn> unread_edge_columns;        ///< The first values of those that hold numbers.
  /// With these, an id may come once for each time. Edges and features may refer to any of its rows.
  std::optional<GivenColumn> row_times;
};

/// Blank where the value is missing.
std::string text_at(const GivenColumn& column, int node);

/// These throw InputError on a size or a value out of range. Features without values get the value 1.
void check_given_column(const GivenColumn& column, const std::vector<std::string>& ids);
void check_given_entries(GivenNetwork& given);

RowTags given_tags(const std::optional<GivenColumn>& column, std::size_t rows, std::string_view source);

struct AssembledNetwork : NamedNetwork {
  std::vector<int> id_positions;  ///< For each node, a position of its id among those given.
};

/// Of `choices`, it heeds `ignore`, `categorical`, `bipartite`, `one_mode`, `directed`, `period`,
/// `date_order` and `repeats`. Throws InputError.
AssembledNetwork assemble_network(GivenNetwork given, NetworkFiles choices);

}  // namespace hetcov
