// hetcov describe: the tables of commands, methods, models and measures as JSON. docs/write_reference.py
// turns them into the manual's reference.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "cli/command.hpp"

namespace hetcov {
namespace {

ExitStatus print_tables(const Invocation& call) {
  nlohmann::ordered_json tables;
  for (const Command& command : commands(call.catalog)) {
    auto& entry = tables["commands"][command.name];
    entry = {{"summary", command.summary}, {"options", nlohmann::ordered_json::array()}};
    for (const Option& option : command.options) {
      entry["options"].push_back({{"flags", flags_of(option)},
                                  {"value", option.value},
                                  {"help", spelled(option.help, as_flag)},
                                  {"operand", option.use == Option::operand},
                                  {"required", option.use == Option::required},
                                  {"files_only", option.use == Option::files_only}});
    }
  }
  const auto add = [&tables](const char* name, const auto& rows) {
    for (const auto& row : rows) tables[name][row.name] = row.description;
  };
  add("methods", call.catalog.methods);
  add("models", call.catalog.models);
  add("measures", call.catalog.measures);
  fmt::print("{}\n", tables.dump(1, ' ', false, nlohmann::json::error_handler_t::replace));
  return exit_done;
}

}  // namespace

Command describe_command() {
  return {"describe",
          "Print this program's commands, methods, models and measures as JSON",
          {},
          {"hetcov describe"},
          print_tables};
}

}  // namespace hetcov
