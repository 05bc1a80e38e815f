#include "api/run.hpp"

#include <fmt/format.h>

#include <charconv>
#include <hetcov/core/error.hpp>

#include "runtime/signals.hpp"
#include "runtime/units.hpp"

namespace hetcov {
namespace {

Target shard_of(Shard& shard) {
  const auto take = [&shard](const std::string& text) {
    shard = {-1, 0};
    const char* end = text.data() + text.size();
    const char* slash = std::from_chars(text.data(), end, shard.index).ptr;
    return *slash == '/' && std::from_chars(slash + 1, end, shard.count).ptr == end && shard.index >= 0 &&
           shard.index < shard.count;
  };
  return {take, "I/N with I from 0 to N - 1, such as 0/4"};
}

Target duration(double& seconds) {
  return {[&seconds](const std::string& text) { return (seconds = parse_duration(text).value_or(0)) > 0; },
          "a duration such as 90s, 1h30m or 01:30:00"};
}

RunRequest load_study(const StudyRequest& request, const Catalog& catalog, const Observer& observer) {
  if (request.options.overwrite && !request.options.redo.empty())
    throw InputError("give ⟦redo⟧ for some results or ⟦overwrite⟧ for all, not both");
  const ConfigSource& config = request.config;
  RunRequest run{request.options, {}, config.folder()};
  const std::string part =
      run.shard.count > 1 ? fmt::format(".shard-{}-of-{}", run.shard.index, run.shard.count) : "";
  if (run.output.empty()) run.output = config.path.stem().string() + part + ".h5";
  run.study =
      config.study({catalog, ConfigUse::run, config.folder(), heed_stop_signal}, observer, run.output);
  if (std::error_code ignored; std::filesystem::equivalent(config.path, run.output, ignored))
    throw InputError(fmt::format("the output {} is the config itself", run.output.string()));
  return run;
}

}  // namespace

Options run_options(StudyRequest& request) {
  RunOptions& run = request.options;
  const auto take_redo = [&run](const std::string& label) { return run.redo.insert(label), true; };
  return {
      config_option(request.config),
      {"output", "OUT.h5", "The results (default: the config's name with .h5, in this folder)",
       into(run.output)},
      set_option(request.config.changes),
      {"threads", "N", "Threads per rank (default: OMP_NUM_THREADS, or the rank's share of the CPUs)",
       whole_number(run.threads, 1, max_threads)},
      {"shard", "I/N", "Run part I of N, counting from 0, for `hetcov merge`", shard_of(run.shard)},
      {"time_limit", "DURATION", "Stop cleanly after this long: 90s, 1h30m or 01:30:00",
       duration(run.time_limit)},
      {"patience", "DURATION", "Stop if a rank does not answer for this long (default: 10m)",
       duration(request.patience)},
      {"no_mpi", "", "Run as a process of its own, whatever launcher started it", into(request.no_mpi)},
      {"overwrite", "", "Discard the results that the output holds, and start again", into(run.overwrite)},
      {"redo",
       "LABEL",
       "Discard the results of one method or measure, and compute them again",
       {take_redo, "", /*repeats=*/true}}};
}

Run::Outcome carry_out(const StudyRequest& request, const GivenOptions& given, const Catalog& catalog,
                       const Observer& observer, const Rehearsal& rehearsal) try {
  std::vector<std::string> words;
  for (const auto& [name, values] : given) {
    for (const std::string& value : values) words.push_back(fmt::format("⟦{}⟧={}", name, value));
  }
  Run run(catalog, std::move(words), !request.no_mpi, request.patience, observer);
  if (!run.leads()) return {run.serve()};
  run.check_same_arguments();
  const RunRequest loaded = load_study(request, catalog, observer);
  if (!rehearsal) return run.lead(loaded);
  rehearsal(loaded, run.allot(loaded));
  return {true};
} catch (const StoppedEarly&) {
  observer.regret(fmt::format("stopped by {} before any work", stop_signal()));
  return {false};
}

}  // namespace hetcov
