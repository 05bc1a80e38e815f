// The nodes' ids, types and covariates, as text. What the covariates mean is decided once all the nodes are
// known.
#pragma once

#include <cmath>
#include <cstdint>
#include <hetcov/io/network_files.hpp>
#include <string>
#include <vector>

#include "io/formats/edge_list.hpp"
#include "io/tables/input_file.hpp"
#include "io/tables/table_reader.hpp"

namespace hetcov {

struct CovariateText : TextColumn {
  bool declared_categorical = false;
  /// Of a column from memory, which needs no parsing: NaN where a value is missing. Numbers have no cells.
  std::vector<double> values = {};

  bool lacks(int row) const { return values.empty() ? is_missing(cells[row]) : std::isnan(values[row]); }
};

/// A column of classes. It is empty if none was asked for.
struct ClassColumn {
  Labels labels;  ///< For each row; −1 where it has no class.
  NameIndex names;
};

struct NodeTable {
  std::string file;
  std::string id_name;  ///< Of the column.
  TextList ids;
  NameIndex distinct_ids;
  std::vector<std::int64_t> lines;
  NameIndex type_names;
  std::vector<int> types;  ///< Empty without a type column.
  ClassColumn truth, known;
  RowTags times;  ///< If they exist, an id may have a row for each.
  std::vector<CovariateText> covariates;
  std::vector<std::string> left_out;  ///< The columns that are ignored, or hold classes.

  int row_count() const { return ids.size(); }
  bool has_id(std::string_view id) const { return distinct_ids.find(id).has_value(); }
  bool repeats_ids() const { return distinct_ids.size() < ids.size(); }
};

Synonyms node_id_synonyms();
Synonyms node_type_synonyms();

/// The values in the first rows of each column that could hold the ids. Leaves the file to be read from its
/// start.
NameIndex likely_node_ids(InputFile& input);

/// From the file of nodes, if `input` is not null, and from the attributes that came with the edges. The
/// edges' ids help to tell a header from a first node, and the ids from the other columns.
NodeTable read_node_table(InputFile* input, const NetworkFiles& files, const EdgeList& edges, Notes& notes);

/// A table that need not have the columns in `files.ignore`.
NodeTable read_further_nodes(InputFile& input, NetworkFiles files, const EdgeList& edges, Notes& notes);

}  // namespace hetcov
