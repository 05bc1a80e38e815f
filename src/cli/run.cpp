// hetcov run: a study, from its config to its HDF5 file.
#include "runtime/run.hpp"

#include <fmt/format.h>

#include <charconv>
#include <hetcov/core/error.hpp>

#include "cli/command.hpp"
#include "cli/dry_run.hpp"
#include "cli/study_commands.hpp"
#include "runtime/signals.hpp"
#include "runtime/units.hpp"

namespace hetcov {
namespace {

Shard parse_shard(const std::string& text) {
  Shard shard{-1, 0};
  const char* end = text.data() + text.size();
  const char* slash = std::from_chars(text.data(), end, shard.index).ptr;
  if (*slash != '/' || std::from_chars(slash + 1, end, shard.count).ptr != end || shard.index < 0 ||
      shard.index >= shard.count) {
    throw InputError(
        fmt::format("--shard: expected I/N with I from 0 to N - 1, such as 0/4, found \"{}\"", text));
  }
  return shard;
}

double duration_argument(const Arguments& arguments, const std::string& option) {
  const std::string text = arguments.text(option);
  if (const auto seconds = parse_duration(text); seconds && *seconds > 0) return *seconds;
  throw InputError(
      fmt::format("{}: expected a duration such as 90s, 1h30m or 01:30:00, found \"{}\"", option, text));
}

// Every rank needs it before it knows whether it is rank 0, which alone complains of a bad one.
double patience_argument(const Arguments& arguments) {
  const double seconds = parse_duration(arguments.text("--patience", "")).value_or(0);
  return seconds > 0 ? seconds : default_patience_seconds;
}

std::vector<std::string> spelled_out(const Arguments& arguments) {
  std::vector<std::string> words;
  for (const auto& [name, values] : arguments.values) {
    for (const std::string& value : values) words.push_back(fmt::format("{}={}", name, value));
  }
  return words;
}

struct StoppedWhileLoading {};

RunRequest read_request(const Arguments& arguments, ConfigContext context) {
  RunRequest request;
  request.shard = parse_shard(arguments.text("--shard", "0/1"));
  request.threads = arguments.integer("--threads", 1, max_threads);
  if (arguments.has("--time-limit")) request.time_limit = duration_argument(arguments, "--time-limit");
  if (arguments.has("--patience")) duration_argument(arguments, "--patience");
  request.overwrite = arguments.has("--overwrite");
  request.quiet = arguments.has("--quiet");
  request.redo = {arguments.list("--redo").begin(), arguments.list("--redo").end()};
  if (request.overwrite && !request.redo.empty())
    throw InputError("give --redo for some results or --overwrite for all, not both");
  request.folder = context.folder;
  context.while_waiting = [] {
    if (!stop_signal().empty()) throw StoppedWhileLoading();
  };
  request.study = study_argument(arguments, context);

  const std::filesystem::path config = arguments.text("CONFIG");
  const Shard shard = request.shard;
  const std::string part = shard.count > 1 ? fmt::format(".shard-{}-of-{}", shard.index, shard.count) : "";
  request.output = arguments.text("--output", config.stem().string() + part + ".h5");
  if (std::error_code ignored; std::filesystem::equivalent(config, request.output, ignored)) {
    throw InputError(fmt::format("the output {} is the config itself", request.output.string()));
  }
  return request;
}

void print_timings(const Timings& timings) {
  fmt::print(R"({{"replicates": {}, "reports": {}, "wall_seconds": {:.6g}, "compute_seconds": {:.6g}, )"
             R"("coordinator_seconds": {:.6g}, "journal_seconds": {:.6g}, "save_seconds": {:.6g}}})"
             "\n",
             timings.replicates, timings.reports, timings.wall_seconds, timings.compute_seconds,
             timings.coordinator_seconds, timings.journal_seconds, timings.save_seconds);
}

// Rank 0 alone reads the input, speaks, and sets the exit status.
ExitStatus run_from_config(const Arguments& arguments) try {
  const ConfigContext context = config_context(arguments, ConfigUse::run);
  Run run(context.catalog, spelled_out(arguments), !arguments.has("--no-mpi"), patience_argument(arguments));
  if (!run.leads()) return run.serve() ? exit_done : exit_stopped;
  run.check_same_arguments();
  const RunRequest request = read_request(arguments, context);
  if (arguments.has("--dry-run")) {
    print_dry_run(request, run.allot(request));
    return exit_done;
  }
  const Run::Outcome outcome = run.lead(request);
  if (arguments.has("--timings")) print_timings(outcome.timings);
  return outcome.complete ? exit_done : exit_stopped;
} catch (const StoppedWhileLoading&) {
  fmt::print(stderr, "hetcov: stopped by {} before any work\n", stop_signal());
  return exit_stopped;
}

}  // namespace

Command run_command() {
  return {"run",
          "Run a simulation study, or resume or extend one",
          {{"CONFIG", "", "The study, in JSON", Occurs::once},
           {"-o,--output", "OUT.h5", "The results (default: the config's name with .h5, in this folder)"},
           set_parameter(),
           {"--threads", "N", "Threads per rank (default: OMP_NUM_THREADS, or the rank's share of the CPUs)"},
           {"--shard", "I/N", "Run part I of N, counting from 0, for `hetcov merge`"},
           {"--time-limit", "DURATION", "Stop cleanly after this long: 90s, 1h30m or 01:30:00"},
           {"--patience", "DURATION", "Stop if a rank does not answer for this long (default: 10m)"},
           {"--no-mpi", "", "Run as a process of its own, whatever launcher started it"},
           {"--overwrite", "", "Discard the results that the output holds, and start again"},
           {"--redo", "LABEL", "Discard the results of one method or measure, and compute them again",
            Occurs::repeated},
           {"--dry-run", "", "List the cells and estimate time and memory; write nothing"},
           {"--timings", "", "Print where the time went, as JSON"},
           {"-q,--quiet", "", "Print only warnings and errors"}},
          {"hetcov run configs/quickstart.json -o quickstart.h5",
           "hetcov run configs/quickstart.json --set model.n=500 --set 'sweep.r3=[0.1,0.2]' --dry-run",
           "mpirun -n 2 --bind-to none hetcov run configs/simulation1.json --time-limit 1h",
           "hetcov run configs/simulation1.json --shard 0/4 -o part0.h5"},
          run_from_config};
}

}  // namespace hetcov
