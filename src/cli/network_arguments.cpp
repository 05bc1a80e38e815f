#include "cli/network_arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <hetcov/core/error.hpp>

#include "io/text.hpp"

namespace hetcov {
namespace {

char delimiter_named(const std::string& name) {
  const std::map<std::string, char> marks = {
      {"comma", ','}, {"semicolon", ';'}, {"tab", '\t'}, {"\\t", '\t'}, {"space", ' '}};
  if (marks.contains(name)) return marks.at(name);
  if (name.size() == 1 && name != "\"" && name != "\n") return name[0];
  throw InputError("--delimiter: expected comma, semicolon, tab, space or one character, found " +
                   in_quotes(name));
}

char decimal_named(const std::string& name) {
  if (name == "point" || name == ".") return '.';
  if (name == "comma" || name == ",") return ',';
  throw InputError("--decimal: expected point or comma, found " + in_quotes(name));
}

int header_line_named(const std::string& name) {
  if (name == "none") return 0;
  int line = 0;
  const char* end = name.data() + name.size();
  if (std::from_chars(name.data(), end, line).ptr == end && line > 0) return line;
  throw InputError("--header: expected a line number or none, perhaps after nodes= or features=, found " +
                   in_quotes(name));
}

IdRule id_rule_named(const std::string& name) {
  if (name == "as-typed") return IdRule::as_typed;
  if (name == "numbers") return IdRule::numbers;
  if (name == "any-case") return IdRule::any_case;
  throw InputError("--ids: expected as-typed, numbers or any-case, found " + in_quotes(name));
}

DateOrder date_order_named(const std::string& name) {
  if (name == "dmy") return DateOrder::day_first;
  if (name == "mdy") return DateOrder::month_first;
  if (name == "ymd") return DateOrder::year_first;
  throw InputError("--date-order: expected dmy, mdy or ymd, found " + in_quotes(name));
}

Repeats repeats_named(const std::string& name) {
  if (name == "count") return Repeats::count;
  if (name == "once") return Repeats::once;
  throw InputError("--repeats: expected count or once, found " + in_quotes(name));
}

std::vector<std::string> side_names_in(std::string_view text) {
  std::vector<std::string> names;
  for (std::size_t start = 0, end = 0; end != std::string_view::npos; start = end + 1) {
    end = text.find(',', start);
    names.emplace_back(trimmed(text.substr(start, end - start)));
  }
  return names;
}

/// The value of an option for one file: that after "FILE=" if there is one, else a bare value where allowed.
std::optional<std::string> value_for(const Arguments& arguments, const std::string& option,
                                     const std::string& file, bool takes_bare_value) {
  std::optional<std::string> bare;
  for (const std::string& value : arguments.list(option)) {
    if (value.starts_with(file + "=")) return value.substr(file.size() + 1);
    const bool names_file =
        value.starts_with("edges=") || value.starts_with("nodes=") || value.starts_with("features=");
    if (takes_bare_value && !names_file) bare = value;
  }
  return bare;
}

TableFormat table_format(const Arguments& arguments, const std::string& file) {
  TableFormat format;
  if (const auto name = value_for(arguments, "--delimiter", file, true))
    format.delimiter = delimiter_named(*name);
  if (const auto name = value_for(arguments, "--decimal", file, true)) format.decimal = decimal_named(*name);
  if (const auto name = value_for(arguments, "--header", file, file == "edges"))
    format.header_line = header_line_named(*name);
  format.encoding = value_for(arguments, "--encoding", file, true).value_or("");
  format.sheet = value_for(arguments, "--sheet", file, file == "edges").value_or("");
  format.comments = !arguments.has("--no-comments");
  return format;
}

/// An empty value is most often an unset shell variable, which must not pass for an absent option.
std::string given_text(const Arguments& arguments, const std::string& name) {
  if (arguments.has(name) && arguments.text(name).empty()) throw InputError(name + ": the value is empty");
  return arguments.text(name);
}

}  // namespace

std::vector<Parameter> network_parameters() {
  return {
      {"EDGES", "FILE",
       "An edge list, a matrix, a workbook, or GraphML, GML, Pajek and others; perhaps packed; - for "
       "standard input",
       Occurs::once},
      {"--nodes", "FILE", "A table of id, type and covariates"},
      {"--features", "FILE", "Sparse covariates: rows of id, feature and value, or a sparse matrix"},
      {"--bipartite", "", "Sources and targets are two types, even where their ids coincide"},
      {"--directed", "", "An edge goes from its source to its target"},
      {"--layer", "COLUMN", "The edges' column of kinds, each of which gets rates of its own"},
      {"--time", "COLUMN", "The edges' column of years, dates or Unix times: follow the clusters over time"},
      {"--period", "LENGTH", "Join the times into snapshots of this length, such as 1y, 3m, 1w, 1d or 6h"},
      {"--truth", "COLUMN", "Score the clusters against this column, which the method never sees"},
      {"--ignore", "COLUMN", "Leave this column of the node table unread", Occurs::repeated},
      {"--categorical", "COLUMN", "The values of this column are categories, even if numbers",
       Occurs::repeated},
  };
}

std::vector<Parameter> table_parameters() {
  return {
      {"--format", "NAME",
       fmt::format("The format of EDGES, if it is not detected: {}", fmt::join(network_formats(), ", "))},
      {"--network", "NAME", "Which network of a file that holds several, by name or by number from 1"},
      {"--source", "COLUMN", "The edge list's column of sources, by name or by number from 1"},
      {"--target", "COLUMN", "The edge list's column of targets"},
      {"--weight", "COLUMN", "The edge list's column of weights"},
      {"--unweighted", "", "Leave the weights unread"},
      {"--repeats", "RULE", "count: each row adds to the weight of its pair, as in a log; once: it does not"},
      {"--source-type", "COLUMN", "The edge list's column of the sources' types"},
      {"--target-type", "COLUMN", "The edge list's column of the targets' types"},
      {"--sides", "A,B", "Like --bipartite, with the type of the sources and that of the targets"},
      {"--one-mode", "", "Sources and targets are one set of nodes, whatever their columns are called"},
      {"--ids", "RULE", "Which spellings are one id: as-typed (none), numbers (7, 007 and 7.0) or any-case"},
      {"--id", "COLUMN", "The node table's column of ids, or the attribute that names a graph's nodes"},
      {"--type", "COLUMN", "The node table's column of types"},
      {"--node-time", "COLUMN", "The node table's column of times, unless it is named like the edges'"},
      {"--date-order", "ORDER", "dmy, mdy or ymd: how to read a date such as 01/02/2020"},
      {"--header", "LINE",
       "The line of the edge list's header, or none; nodes=LINE and features=LINE for those files",
       Occurs::repeated},
      {"--delimiter", "MARK",
       "comma, semicolon, tab, space or a character; edges=, nodes= or features= first for one file",
       Occurs::repeated},
      {"--decimal", "MARK", "point or comma; likewise for all files or for one", Occurs::repeated},
      {"--encoding", "NAME", "Such as GBK or CP1251; likewise for all files or for one", Occurs::repeated},
      {"--sheet", "NAME", "The workbook's sheet of edges; nodes=NAME and features=NAME for those",
       Occurs::repeated},
      {"--no-comments", "", "Lines that start with # or % are data"},
  };
}

NetworkFiles network_files(const Arguments& arguments) {
  NetworkFiles files;
  files.edges = given_text(arguments, "EDGES");
  files.nodes = given_text(arguments, "--nodes");
  files.features = given_text(arguments, "--features");
  files.edge_format = table_format(arguments, "edges");
  files.node_format = table_format(arguments, "nodes");
  files.feature_format = table_format(arguments, "features");
  files.bipartite = arguments.has("--bipartite");
  files.unweighted = arguments.has("--unweighted");
  files.source_column = given_text(arguments, "--source");
  files.target_column = given_text(arguments, "--target");
  files.weight_column = given_text(arguments, "--weight");
  files.id_column = given_text(arguments, "--id");
  files.type_column = given_text(arguments, "--type");
  files.truth = given_text(arguments, "--truth");
  files.format = given_text(arguments, "--format");
  files.network = given_text(arguments, "--network");
  files.one_mode = arguments.has("--one-mode");
  files.source_type_column = given_text(arguments, "--source-type");
  files.target_type_column = given_text(arguments, "--target-type");
  if (arguments.has("--sides")) files.side_names = side_names_in(arguments.text("--sides"));
  if (arguments.has("--ids")) files.ids = id_rule_named(arguments.text("--ids"));
  files.directed = arguments.has("--directed");
  files.layer_column = given_text(arguments, "--layer");
  files.time_column = given_text(arguments, "--time");
  files.node_time_column = given_text(arguments, "--node-time");
  files.period = given_text(arguments, "--period");
  if (arguments.has("--date-order")) files.date_order = date_order_named(arguments.text("--date-order"));
  if (arguments.has("--repeats")) files.repeats = repeats_named(arguments.text("--repeats"));
  files.ignore = arguments.list("--ignore");
  files.categorical = arguments.list("--categorical");
  return files;
}

}  // namespace hetcov
