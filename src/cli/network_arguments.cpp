#include "cli/network_arguments.hpp"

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
      {"EDGES", "FILE", "An edge list or a Matrix Market file, perhaps gzipped; - for standard input",
       Occurs::once},
      {"--nodes", "FILE", "A table of id, type and covariates"},
      {"--features", "FILE", "Sparse covariates: rows of id, feature and value, or a Matrix Market file"},
      {"--bipartite", "", "Sources and targets are two types, even where their ids coincide"},
      {"--truth", "COLUMN", "Score the clusters against this column, which the method never sees"},
      {"--ignore", "COLUMN", "Leave this column of the node table unread", Occurs::repeated},
      {"--categorical", "COLUMN", "The values of this column are categories, even if numbers",
       Occurs::repeated},
  };
}

std::vector<Parameter> table_parameters() {
  return {
      {"--source", "COLUMN", "The edge list's column of sources, by name or by number from 1"},
      {"--target", "COLUMN", "The edge list's column of targets"},
      {"--weight", "COLUMN", "The edge list's column of weights"},
      {"--unweighted", "", "Leave the weights unread"},
      {"--id", "COLUMN", "The node table's column of ids"},
      {"--type", "COLUMN", "The node table's column of types"},
      {"--header", "LINE",
       "The line of the edge list's header, or none; nodes=LINE and features=LINE for those files",
       Occurs::repeated},
      {"--delimiter", "MARK",
       "comma, semicolon, tab, space or a character; edges=, nodes= or features= first for one file",
       Occurs::repeated},
      {"--decimal", "MARK", "point or comma; likewise for all files or for one", Occurs::repeated},
      {"--encoding", "NAME", "Such as GBK or CP1251; likewise for all files or for one", Occurs::repeated},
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
  files.ignore = arguments.list("--ignore");
  files.categorical = arguments.list("--categorical");
  return files;
}

}  // namespace hetcov
