// The options of `cluster`, in the order that help shows them. A row here is a flag of the program and a
// keyword in Python and R.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <memory>
#include <set>

#include "api/cluster.hpp"
#include "api/config_source.hpp"
#include "api/threads.hpp"
#include "io/text.hpp"

namespace hetcov {
namespace {

using TakeFormat = bool (*)(TableFormat&, const std::string&);
enum class BareValue { for_edges, for_all };

/// A value after "edges=", "nodes=" or "features=" is for that file, and overrules a bare one.
Target for_files(NetworkFiles& files, BareValue bare, TakeFormat take, std::string range = "") {
  const auto named = std::make_shared<std::set<std::string>>();
  const auto take_for_each = [=, &files](const std::string& value) {
    const std::map<std::string, TableFormat*> formats = {
        {"edges=", &files.edge_format}, {"nodes=", &files.node_format}, {"features=", &files.feature_format}};
    if (const std::string file = value.substr(0, value.find('=') + 1); formats.contains(file))
      return !named->insert(file).second || take(*formats.at(file), value.substr(file.size()));
    for (const auto& [file, format] : formats) {
      if (named->contains(file) || (bare == BareValue::for_edges && file != "edges=")) continue;
      if (!take(*format, value)) return false;
    }
    return true;
  };
  return {take_for_each, std::move(range), /*repeats=*/true};
}

bool take_delimiter(TableFormat& format, const std::string& name) {
  const std::map<std::string, char> marks = {
      {"comma", ','}, {"semicolon", ';'}, {"tab", '\t'}, {"\\t", '\t'}, {"space", ' '}};
  format.delimiter = marks.contains(name) ? marks.at(name) : name[0];
  return marks.contains(name) || (name.size() == 1 && name != "\"" && name != "\n");
}

bool take_decimal(TableFormat& format, const std::string& name) {
  format.decimal = name == "point" || name == "." ? '.' : ',';
  return format.decimal == '.' || name == "comma" || name == ",";
}

bool take_header(TableFormat& format, const std::string& name) {
  int& line = format.header_line.emplace(0);
  const char* end = name.data() + name.size();
  return name == "none" || (std::from_chars(name.data(), end, line).ptr == end && line > 0);
}

bool take_encoding(TableFormat& format, const std::string& name) {
  return format.encoding = name, true;
}

bool take_sheet(TableFormat& format, const std::string& name) {
  return format.sheet = name, true;
}

Options network_options(NetworkFiles& files) {
  return {
      {"nodes", "FILE", "A table of id, type and covariates", into(files.nodes), Option::files_only},
      {"features", "FILE", "Sparse covariates: rows of id, feature and value, or a sparse matrix",
       into(files.features), Option::files_only},
      {"bipartite", "", "Sources and targets are two types, even where their ids coincide",
       into(files.bipartite)},
      {"directed", "", "An edge goes from its source to its target", into(files.directed)},
      {"layer", "COLUMN", "The edges' column of kinds, each of which gets rates of its own",
       into(files.layer_column)},
      {"time", "COLUMN", "The edges' column of years, dates or Unix times: follow the clusters over time",
       into(files.time_column)},
      {"period", "LENGTH", "Join the times into snapshots of this length, such as 1y, 3m, 1w, 1d or 6h",
       into(files.period)},
      {"truth", "COLUMN", "Score the clusters against this column, which the method never sees",
       into(files.truth)},
      {"known", "COLUMN",
       "Nodes with a class in this column keep it, and name their cluster; blank is unknown",
       into(files.known)},
      {"ignore", "COLUMN", "Leave this column of the node table unread", into(files.ignore)},
      {"categorical", "COLUMN", "The values of this column are categories, even if numbers",
       into(files.categorical)},
  };
}

Options method_options(ClusterRequest& request, const std::vector<Method>& methods) {
  std::vector<std::string> names;
  for (const Method& method : methods) {
    if (!method.yardstick)
      names.push_back(method.name + (method.name == request.method ? " (the default)" : ""));
  }
  return {
      {"levels", "",
       "Where K is chosen, also write the coarser and finer clusters: level_1, level_2 and so on",
       into(request.levels)},
      {"method", "NAME", fmt::format("One of {}", fmt::join(names, ", ")), into(request.method)},
      set_option(request.settings),
      {"seed", "S", "The seed of the method's random numbers (default 1)", into_seed(request.seed)},
      {"output", "FILE",
       "CSV, or by its ending HDF5 (.h5) or GraphML (.graphml); may be repeated (default: CSV on standard "
       "output)",
       into(request.outputs)},
      {"exact_ids", "",
       "Write ids such as @name without the apostrophe that stops a spreadsheet from running them",
       into(request.exact_ids)},
      threads_option(request.threads),
  };
}

/// Those that settle an ambiguous file.
Options table_options(NetworkFiles& files) {
  using enum Option::Use;
  using enum BareValue;
  const auto take_sides = [&files](std::string_view text) {
    for (std::size_t start = 0, end = 0; end != std::string_view::npos; start = end + 1) {
      end = text.find(',', start);
      files.side_names.emplace_back(trimmed(text.substr(start, end - start)));
    }
    return true;
  };
  const auto take_no_comments = [&files](std::string_view) {
    files.edge_format.comments = files.node_format.comments = files.feature_format.comments = false;
    return true;
  };
  return {
      {"format", "NAME",
       fmt::format("The format of EDGES, if it is not detected: {}", fmt::join(network_formats(), ", ")),
       into(files.format), files_only},
      {"network", "NAME", "Which network of a file that holds several, by name or by number from 1",
       into(files.network), files_only},
      {"source", "COLUMN", "The edge list's column of sources, by name or by number from 1",
       into(files.source_column)},
      {"target", "COLUMN", "The edge list's column of targets", into(files.target_column)},
      {"weight", "COLUMN", "The edge list's column of weights", into(files.weight_column)},
      {"unweighted", "", "Leave the weights unread", into(files.unweighted)},
      {"repeats", "RULE", "count: each row adds to the weight of its pair, as in a log; once: it does not",
       one_of(files.repeats, {{"count", Repeats::count}, {"once", Repeats::once}})},
      {"source_type", "COLUMN", "The edge list's column of the sources' types",
       into(files.source_type_column), files_only},
      {"target_type", "COLUMN", "The edge list's column of the targets' types",
       into(files.target_type_column), files_only},
      {"sides",
       "A,B",
       "Like ⟦bipartite⟧, with the type of the sources and that of the targets",
       {take_sides},
       files_only},
      {"one_mode", "", "Sources and targets are one set of nodes, whatever their columns are called",
       into(files.one_mode)},
      {"ids", "RULE", "Which spellings are one id: as-typed (none), numbers (7, 007 and 7.0) or any-case",
       one_of(files.ids,
              {{"as-typed", IdRule::as_typed}, {"numbers", IdRule::numbers}, {"any-case", IdRule::any_case}}),
       files_only},
      {"id", "COLUMN", "The node table's column of ids, or the attribute that names a graph's nodes",
       into(files.id_column)},
      {"type", "COLUMN", "The node table's column of types", into(files.type_column)},
      {"node_time", "COLUMN", "The node table's column of times, unless it is named like the edges'",
       into(files.node_time_column)},
      {"date_order", "ORDER", "dmy, mdy or ymd: how to read a date such as 01/02/2020",
       one_of(
           files.date_order,
           {{"dmy", DateOrder::day_first}, {"mdy", DateOrder::month_first}, {"ymd", DateOrder::year_first}})},
      {"header", "LINE",
       "The line of the edge list's header, or none; nodes=LINE and features=LINE for those files",
       for_files(files, for_edges, take_header, "a line number or none, perhaps after nodes= or features="),
       files_only},
      {"delimiter", "MARK",
       "comma, semicolon, tab, space or a character; edges=, nodes= or features= first for one file",
       for_files(files, for_all, take_delimiter, "comma, semicolon, tab, space or one character"),
       files_only},
      {"decimal", "MARK", "point or comma; likewise for all files or for one",
       for_files(files, for_all, take_decimal, "point or comma"), files_only},
      {"encoding", "NAME", "Such as GBK or CP1251; likewise for all files or for one",
       for_files(files, for_all, take_encoding), files_only},
      {"sheet", "NAME", "The workbook's sheet of edges; nodes=NAME and features=NAME for those",
       for_files(files, for_edges, take_sheet), files_only},
      {"no_comments", "", "Lines that start with # or % are data", {take_no_comments}, files_only},
  };
}

}  // namespace

Target into_seed(std::uint64_t& seed) {
  return {[&seed](const std::string& text) {
    return seed = Setting::parse("{}", "⟦seed⟧", {"seed=" + text}).at("seed").seed(), true;
  }};
}

Options reading_options(NetworkFiles& files, const std::vector<std::string>& names) {
  Options options = network_options(files) + table_options(files);
  std::erase_if(options, [&](const Option& option) { return !std::ranges::contains(names, option.name); });
  return options;
}

Options cluster_options(ClusterRequest& request, const std::vector<Method>& methods) {
  const auto take_k = [&request](const std::string& text) { return request.k = Communities(text), true; };
  const Options first = {
      {"edges", "FILE",
       "An edge list, a matrix, a workbook, or GraphML, GML, Pajek and others; perhaps packed; - for "
       "standard input",
       into(request.files.edges), Option::operand},
      {"k",
       "K",
       "Clusters in each type: 3, auto, a range such as 2..12, or by type as in paper=3,author=5; required "
       "without ⟦known⟧",
       {take_k}}};
  return first + network_options(request.files) + method_options(request, methods) +
         table_options(request.files);
}

}  // namespace hetcov
