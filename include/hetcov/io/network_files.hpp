// Networks from the files that people have, and clusters back to a file. docs/your-network.md gives the
// rules.
//
//     NetworkFiles files;
//     files.edges = "edges.csv";
//     const NamedNetwork input = read_network(files);
//     const Problem problem(input.network, {3});
//     write_clusters("clusters.csv", input, find_method("refined").cluster(problem, {}));
#pragma once

#include <cstdint>
#include <filesystem>
#include <hetcov/methods/method.hpp>
#include <hetcov/network/network.hpp>
#include <optional>
#include <string>
#include <vector>

namespace hetcov {

/// What is left empty is detected.
struct TableFormat {
  std::optional<char> delimiter;   ///< A space stands for any run of spaces and tabs.
  std::optional<char> decimal;     ///< '.' or ','.
  std::optional<int> header_line;  ///< From 1; or 0 if there is no header.
  std::string encoding;            ///< A name that iconv knows.
  bool comments = true;            ///< Whether a line that starts with # or % is skipped.
  std::string sheet = {};          ///< Of a workbook, by name or by number from 1.
};

/// When two spellings are one id.
enum class IdRule {
  detect,
  as_typed,  ///< Never; and NA is an id like any other.
  numbers,   ///< If they are one whole number, as 7, 007 and 7.0 are.
  any_case,  ///< If they differ only in spaces and in the case of A to Z.
};

/// Of the numbers in a date such as 01/02/03.
enum class DateOrder { detect, day_first, month_first, year_first };

/// What becomes of a pair of nodes that is listed more than once.
enum class Repeats {
  detect,  ///< Weights add up within a direction; rows without weights count once, with a warning if many.
  count,   ///< Every row adds its weight, or else 1.
  once,    ///< One edge, with the largest weight.
};

/// A path of "-" is standard input. A column is given by its name, in any case, or by its number from 1.
struct NetworkFiles {
  std::filesystem::path edges;     ///< An edge list, or a file in one of `network_formats()`.
  std::filesystem::path nodes;     ///< Optional: ids, types and covariates.
  std::filesystem::path features;  ///< Optional: rows of id, feature and value, or a sparse matrix.
  TableFormat edge_format, node_format, feature_format;

  bool bipartite = false;   ///< Sources and targets are two types, even where their ids coincide.
  bool unweighted = false;  ///< Leave any weights unread.
  std::string source_column, target_column, weight_column;  ///< Of the edge list; empty to detect.
  std::string id_column, type_column;                       ///< Of the node table; empty to detect.
  std::string truth;                     ///< The column of true classes, which is no covariate.
  std::vector<std::string> ignore;       ///< Columns of the node table to leave unread.
  std::vector<std::string> categorical;  ///< Columns whose values are categories, even if they are numbers.

  std::string format = {};  ///< Of `edges`: one of `network_formats()`; empty to detect.
  bool one_mode = false;    ///< Sources and targets are one set of nodes, whatever their names.
  /// The types of the sources and of the targets. Implies `bipartite`.
  std::vector<std::string> side_names = {};
  std::string source_type_column = {}, target_type_column = {};  ///< Of the edge list; empty to detect.
  IdRule ids = IdRule::detect;

  bool directed = false;              ///< An edge goes from its source to its target.
  std::string layer_column = {};      ///< Of the edges: their kinds, each of which gets rates of its own.
  std::string time_column = {};       ///< Of the edges: numbers, dates or Unix times.
  std::string node_time_column = {};  ///< Of the node table; empty for any that is named like the edges'.
  std::string period = {};            ///< Of a snapshot, such as "1y"; empty for one at each distinct time.
  DateOrder date_order = DateOrder::detect;

  Repeats repeats = Repeats::detect;
  std::string network = {};  ///< Of a file that holds several, by name or by number from 1.
  std::string known = {};    ///< The column of classes that a fit is told, which is no covariate either.
};

/// The names of the formats that are read, such as "edges" and "graphml".
std::vector<std::string> network_formats();

/// How a column of the node table was read, so that further rows can be read alike.
struct CovariateSource {
  enum class Kind { unused, binary, numbers, dates, categories, sparse_categories };
  std::string name;
  Kind kind = Kind::unused;
  int first = 0, count = 0;  ///< The covariate columns that it became; if it is sparse, the features.
  std::string unit = {};     ///< Of its numbers, such as "%".
};

/// Nodes come in the order of the node table, then in order of appearance; over time, snapshot by snapshot.
struct NamedNetwork {
  Network network;
  std::vector<std::string> ids;              ///< For each node, as typed, in UTF-8.
  std::vector<std::string> type_names;       ///< For each type; "1" if the files give none.
  std::vector<std::string> covariate_names;  ///< For each covariate column; "party=green" for a dummy.
  std::vector<std::string> feature_names;    ///< For each sparse feature.
  Labels truth;                              ///< −1 where a node has no class; empty if none was asked for.
  std::vector<std::string> notes;            ///< How the files were read, for the user to see.
  /// Signs that the files were misread, each with the choice that settles it. They are among the notes too.
  std::vector<std::string> warnings = {};
  std::vector<std::string> time_names = {};   ///< For each snapshot; empty without times.
  std::vector<std::string> layer_names = {};  ///< For each layer; empty unless there are several.
  /// The layers that hold the sizes of negative weights. `network.adjacency` adds them to the others, so a
  /// method that ignores layers takes enemies for friends.
  std::vector<int> negative_layers = {};
  std::vector<std::string> class_names = {};  ///< For each class of `truth`.
  /// For each snapshot, the periods without edges since the one before; empty without times.
  std::vector<std::int64_t> empty_periods = {};
  Labels known = {};                          ///< Like `truth`, for `NetworkFiles::known`.
  std::vector<std::string> known_names = {};  ///< For each class of `known`.
  std::vector<CovariateSource> covariate_sources = {};
  /// The type of the sources and that of the targets, where the edges' two columns were two sets of ids.
  std::vector<int> end_types = {};
};

/// Throws InputError with the file, line and cause. Where a file is ambiguous, the message names the
/// choice that settles it, as in ⟦bipartite⟧ or ⟦repeats count⟧; each has its field above.
NamedNetwork read_network(const NetworkFiles& files);

/// The labels renumbered from 0 within each type, in order of first appearance.
Labels numbered_by_appearance(const Network& network, const Labels& labels);
/// The same for each of its levels.
std::vector<Labels> numbered_levels(const Network& network, const Clustering& clustering);

enum class CellText {
  spreadsheet_safe,  ///< Text that a spreadsheet would run as a formula gets a leading apostrophe.
  exact,
};

/// Writes id,type,time,cluster,confidence, where there are times and confidences, with clusters numbered
/// from 1 by first appearance, or named after `known` classes. The file appears whole or not at all. "-" is
/// standard output.
void write_clusters(const std::filesystem::path& path, const NamedNetwork& input,
                    const Clustering& clustering, CellText text = CellText::spreadsheet_safe);

/// Writes the network as GraphML, with those columns, the truth and the covariates on its nodes; but without
/// sparse features if there are more than 2,000. Likewise whole or not at all.
void write_graphml(const std::filesystem::path& path, const NamedNetwork& input,
                   const Clustering& clustering);

}  // namespace hetcov
