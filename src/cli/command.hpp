// A command is a table of options and one function. Parsing, --help and shell completion all derive from it.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "api/option.hpp"
#include "cli/terminal.hpp"
#include "study/config/row_source.hpp"

namespace hetcov {

enum ExitStatus { exit_done = 0, exit_failed = 1, exit_bad_input = 2, exit_stopped = 75 };

struct Invocation {
  Catalog catalog;  ///< What this program offers.
  GivenOptions given = {};
};

struct Command {
  std::string name;
  std::string summary;
  Options options;
  std::vector<std::string> examples;
  /// Throws InputError for exit status 2; any other exception gives 1.
  std::function<ExitStatus(const Invocation&)> run;
};

/// Runs on the request that the command's options have filled, and keeps it alive for them.
template <class Request>
auto with(std::shared_ptr<Request> request, ExitStatus (*run)(const Request&, const Invocation&)) {
  return [request = std::move(request), run](const Invocation& call) { return run(*request, call); };
}

/// In messages ⟦edges⟧ is the operand of `cluster`, but `predict` has a flag of that name.
inline std::string long_flag_of(const Option& option) {
  return option.name == "edges" && option.use != Option::operand ? "--edges" : as_flag(option.name);
}

/// With any short form, as in "-o,--output".
inline std::string flags_of(const Option& option) {
  const bool has_short_form = option.name == "output" || option.name == "quiet";
  return (has_short_form ? as_flag(option.name.substr(0, 1)) + ',' : "") + long_flag_of(option);
}

/// The table of commands.
std::vector<Command> commands(const Catalog& catalog);

}  // namespace hetcov
