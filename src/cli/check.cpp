// hetcov check: compares a network with samples of its fit, and says what the model misses.
#include <fmt/format.h>

#include <algorithm>
#include <hetcov/core/error.hpp>

#include "api/cluster.hpp"
#include "api/fit.hpp"
#include "api/outputs.hpp"
#include "api/threads.hpp"
#include "cli/command.hpp"
#include "cli/stage_display.hpp"
#include "cli/text_table.hpp"
#include "io/atomic_file.hpp"

namespace hetcov {
namespace {

struct CheckCommand {
  std::filesystem::path fit;
  int samples = 50;
  std::uint64_t seed = 1;
  std::string output;
  std::optional<int> threads;
};

void print_check(const std::vector<CheckedStatistic>& check, int samples) {
  const auto shown = [](double value) {
    return std::abs(value) >= 1000 ? fmt::format("{:.0f}", value) : fmt::format("{:.4g}", value);
  };
  std::vector<std::vector<std::string>> rows = {
      {"statistic", "observed", fmt::format("in {} samples", samples)}};
  std::string findings;
  for (const CheckedStatistic& statistic : check) {
    const auto [lowest, highest] = std::ranges::minmax(statistic.samples);
    rows.push_back({statistic.name, shown(statistic.observed), shown(lowest) + " to " + shown(highest)});
    if (!statistic.finding.empty()) findings += fmt::format("- {}\n", statistic.finding);
  }
  print_aligned(rows);
  fmt::print("\n{}", findings.empty() ? "The check found nothing that the model misses.\n"
                                      : "What the model misses:\n" + findings);
}

ExitStatus run_check(const CheckCommand& command, const Invocation& /*call*/) {
  if (!command.output.empty()) {
    if (!is_hdf5_output(command.output))
      throw InputError(mention_option("output", command.output) +
                       ": the fit and its check go in an .h5 file");
    check_writable(command.output);
  }
  use_threads(command.threads);
  const Observer observer = on_terminal(false, "");
  auto [input, record] = load_fit(command.fit);
  const FittedModel& model = complete_model(input, record, command.fit.string());
  {
    const StageDisplay display("sampling the model");
    record.check = check_fit(input.network, model, command.samples, command.seed);
  }
  if (!command.output.empty()) save_fit(command.output, input, record, CellText::exact, as_flag, observer);
  print_check(record.check, command.samples);
  if (command.output.empty()) {
    std::fflush(stdout);
    observer.note(mention_option("output", command.fit.string()) +
                  " adds the check to the file, for the report to draw");
  }
  return exit_done;
}

}  // namespace

Command check_command() {
  const auto request = std::make_shared<CheckCommand>();
  return {"check",
          "Compare a network with samples of its fit",
          {{"FIT.h5", "", "The HDF5 output of `cluster`", into(request->fit), Option::operand},
           {"samples", "N", "Networks to sample (default 50)", whole_number(request->samples, 20, 100'000)},
           {"seed", "S", "The seed of the samples (default 1)", into_seed(request->seed)},
           {"output", "FILE", "Write the fit with its check, for the report to draw; it may be FIT.h5 itself",
            into(request->output)},
           threads_option(request->threads)},
          {"hetcov check fit.h5", "hetcov check fit.h5 --samples 200 -o fit.h5"},
          with(request, run_check)};
}

}  // namespace hetcov
