// Parses the command line from the table of commands, and turns exceptions into exit statuses.
// The only file that includes CLI11.
#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <hetcov/cli/main.hpp>
#include <hetcov/core/error.hpp>

#include "api/study_process.hpp"
#include "cli/command.hpp"
#include "core/build_info.hpp"
#include "core/each.hpp"
#include "core/instruction_set.hpp"
#include "core/nearest_name.hpp"
#include "runtime/launcher.hpp"
#include "runtime/replicate_pool.hpp"
#include "store/hdf5.hpp"

namespace hetcov {
namespace {

std::string version_text() {
  const BuildInfo build = build_info();
  return fmt::format(
      "hetcov {}\ncommit: {}\ncompiler: {}\nlibraries: {}, {}\nMPI: {}\nvector instructions: {}",
      build.version, build.commit, build.compiler, build.libraries, hdf5_library(), mpi_library(),
      build.vector_instructions);
}

std::string examples_text(const std::vector<std::string>& examples) {
  std::string text = "Examples:";
  for (const std::string& example : examples) text += "\n  " + example;
  return text;
}

void declare(CLI::App& parser, const Option& row) {
  const std::string help = spelled(row.help, as_flag);
  if (row.is_switch()) {
    parser.add_flag(flags_of(row), help)->disable_flag_override();
    return;
  }
  CLI::Option* option = parser.add_option(flags_of(row), CLI::callback_t(), help);
  option->type_name(row.value);
  option->required(row.use == Option::required || row.use == Option::operand);
  if (row.target.repeats) {
    option->expected(1, -1)->allow_extra_args(row.use == Option::operand)->take_all();
  } else {
    option->check([option](const std::string&) { return option->count() > 1 ? "given twice" : ""; });
  }
}

void declare(CLI::App& program, const std::vector<Command>& table) {
  program.set_version_flag("--version", version_text, "Print the version, libraries and vector instructions");
  program.require_subcommand(0, 1);
  std::vector<std::string> examples;
  for (const Command& command : table) {
    CLI::App* parser = program.add_subcommand(command.name, command.summary);
    for (const Option& option : command.options) declare(*parser, option);
    parser->footer(examples_text(command.examples));
    examples.push_back(command.examples.front());
  }
  program.footer(examples_text(examples) +
                 "\n\n`hetcov COMMAND --help` describes one command.\n"
                 "Exit status: 0 done; 1 failed; 2 bad input; 75 stopped early, run again to resume.");
}

void refuse_unknown_command(const std::string& word, const std::vector<Command>& table) {
  const auto names = each<std::string>(table, &Command::name);
  if (word.starts_with('-') || std::ranges::contains(names, word)) return;
  throw InputError(
      fmt::format("unknown command \"{}\"{}", word, suggestion_or_list(word, names, "commands")));
}

/// Fills the request of the command that the arguments name, and returns that command; or null after help.
const Command* parse(int argc, char** argv, const std::vector<Command>& table, GivenOptions& given) {
  const std::string first = argc > 1 ? argv[1] : "--help";
  refuse_unknown_command(first, table);
  CLI::App program("Community detection in networks with node types and covariates", "hetcov");
  declare(program, table);
  // Rank 0 speaks for all. Were the others to fail first, the launcher would kill it before it had.
  const bool is_alone = std::count(argv, argv + argc, std::string_view("--no-mpi")) > 0;
  const bool is_silent = first == "run" && !is_alone && launcher_rank().value_or(0) > 0;
  try {
    program.parse(argc, argv);
    const auto command =
        std::ranges::find_if(table, [&](const Command& one) { return program.got_subcommand(one.name); });
    if (command == table.end()) throw InputError("name a command\n" + program.help());
    for (const Option& row : command->options) {
      const CLI::Option* option = program.get_subcommand(command->name)->get_option(long_flag_of(row));
      if (option->count() > 0) given[row.name] = row.is_switch() ? CLI::results_t{"true"} : option->results();
    }
    read_options(command->options, given);
    return &*command;
  } catch (const CLI::ParseError& error) {
    if (is_silent || (error.get_exit_code() == 0 && program.exit(error) == 0)) return nullptr;
    throw InputError(
        fmt::format("{}; see `hetcov {}--help`", error.what(), first.starts_with('-') ? "" : first + " "));
  } catch (const InputError&) {
    if (is_silent) return nullptr;
    throw;
  }
}

ExitStatus dispatch(int argc, char** argv, Invocation call) {
  if (const char* name = std::getenv("HETCOV_VECTOR_INSTRUCTIONS"); name != nullptr && *name != '\0')
    limit_instruction_set(name);
  if (argc == 2 && argv[1] == serve_argument) return serve_study(call.catalog), exit_done;
  const std::vector<Command> table = commands(call.catalog);
  const Command* command = parse(argc, argv, table, call.given);
  return command != nullptr ? command->run(call) : exit_done;
}

ExitStatus dispatch_and_report(int argc, char** argv, Invocation call) {
  try {
    const ExitStatus status = dispatch(argc, argv, std::move(call));
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
      throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
    }
    return status;
  } catch (const InputError& error) {
    on_terminal().regret(error.what());
    return exit_bad_input;
  } catch (const std::bad_alloc&) {
    fmt::print(stderr, "hetcov: out of memory\n");
  } catch (const std::exception& error) {
    on_terminal().regret(error.what());
  }
  return exit_failed;
}

}  // namespace

int run_program(int argc, char** argv, std::vector<Method> methods) {
  return run_program(argc, argv, std::move(methods), builtin_models());
}

int run_program(int argc, char** argv, std::vector<Method> methods, std::vector<NetworkModel> models,
                std::vector<Metric> measures) {
  std::signal(SIGXFSZ, SIG_IGN);  // A write beyond `ulimit -f` then fails like any other.
  const ExitStatus status =
      dispatch_and_report(argc, argv, {{std::move(methods), std::move(models), std::move(measures)}});
  if (replicates_abandoned()) std::_Exit(status);
  return status;
}

}  // namespace hetcov
