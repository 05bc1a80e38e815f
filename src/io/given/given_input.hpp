// What a caller in Python or R holds, as its containers have it: a graph, and tables that describe its nodes.
// `match_input` finds the columns and matches the ids.
#pragma once

#include <functional>
#include <map>

#include "io/assembly/given_network.hpp"

namespace hetcov {

/// A data frame, a vector or a graph's attributes. Only the columns that are needed are converted.
struct GivenTable {
  enum class Reading {
    values,
    categories,
    ids,      ///< Always with levels. The kind is `categories` unless the language tells 1 from "1".
    weights,  ///< As `values`, but 1 where an edge of a graph lacks the attribute.
    sample,   ///< The first values of a column of numbers, and nothing of any other.
  };
  /// Columns beside those in `names`: the index or the row names, and the halves of an index of pairs.
  static constexpr int index = -1, index_sides = -2, index_ids = -3;

  enum class Ids {
    index,              ///< It is no data frame, so no column holds them.
    chosen_column,      ///< If the user names one.
    column,             ///< Also one with a usual name.
    column_if_it_fits,  ///< That, if it holds any id of the graph.
  };

  int rows = 0;
  std::vector<std::string> names;
  std::function<GivenColumn(int column, Reading)> read;
  bool has_index = false;  ///< Without, reading the index gives the rows' numbers.
  bool has_pairs = false;
  Ids ids = Ids::index;
  /// If its index may label rows of the covariates: which, and whether it surely does.
  std::vector<int> covariate_rows;
  bool follows_covariates = false;
};

struct GivenInput {
  enum class Kind { file, edge_table, directed_graph, undirected_graph, matrix };
  Kind kind = Kind::file;
  Entries edges;  ///< Of a graph or a matrix.
  /// Any of "edges", "nodes" (a graph's attributes, or a matrix's rows), "columns" (a matrix's),
  /// "covariates", "types", "truth", "known" and "features".
  std::map<std::string, GivenTable> tables;
  std::vector<std::string> attributes;  ///< Of the nodes, to be the covariates.
  std::vector<std::string> taken;  ///< Columns of the covariates that are given again as types or classes.
  Entries features;
  int first_row = 0;  ///< Where the caller's language starts to count.
  /// It adds new nodes to a fitted network, so a table with ids may lack nodes, whose values are then
  /// missing.
  bool is_addition = false;
};

/// An id of a node or of a row, and where the caller has its own value.
struct GivenId {
  std::string text;
  GivenColumn::Kind kind = GivenColumn::Kind::text;
  int origin = -1;
  int level = 0;
  std::string side = {};  ///< Of a bipartite matrix or table.
};

struct MatchedInput {
  GivenNetwork network;
  NetworkFiles choices;  ///< Those that are left for `assemble_network`.
  std::vector<GivenId> ids;
  Notes notes;
};

using FileReader = std::function<NamedNetwork(const NetworkFiles&)>;

/// Throws InputError.
MatchedInput match_input(GivenInput input, const NetworkFiles& choices, const FileReader& read_file);

}  // namespace hetcov
