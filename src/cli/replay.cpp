// hetcov replay: one call of one method, in the foreground.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <hetcov/core/error.hpp>

#include "api/config_source.hpp"
#include "cli/command.hpp"
#include "cli/text_table.hpp"
#include "core/each.hpp"
#include "core/nearest_name.hpp"
#include "study/config/config.hpp"
#include "study/run/replicate.hpp"

namespace hetcov {
namespace {

struct ReplayRequest {
  ConfigSource config;
  int cell = 0;
  int replicate = 0;
  std::string method;
  std::string at;
  bool debug = false;
};

Job job_to_replay(const ReplayRequest& request, const Study& study) {
  if (request.cell >= study.cells.size())
    throw InputError(fmt::format("⟦cell⟧: the study's cells count from 0 to {}", study.cells.size() - 1));
  const std::vector<std::string> labels = each(study.methods, &ConfiguredMethod::label);
  const auto method = std::ranges::find(labels, request.method);
  if (method == labels.end())
    throw InputError(fmt::format(R"(⟦method⟧: the study has no "{}"{})", request.method,
                                 suggestion_or_list(request.method, labels, "labels")));
  if (study.boundary.has_value() == request.at.empty())
    throw InputError(
        "⟦at⟧ goes with a boundary, whose `hetcov summary --replicates` lists it as boundary_at");
  Job job{request.cell, request.replicate, {static_cast<int>(method - labels.begin())}};
  if (study.boundary)
    job.at = {Setting::parse("{}", "⟦at⟧", {"at=" + request.at})
                  .at("at")
                  .number(study.boundary->from, study.boundary->to)};
  return job;
}

ExitStatus replay(const ReplayRequest& request, const Invocation& call) {
  ::setenv("HETCOV_SHOW_OUTPUT", "1", /*replace=*/1);
  const Observer observer = on_terminal();
  const Study study = request.config.study(
      {call.catalog, ConfigUse::run, request.config.folder(), nullptr, request.debug ? request.method : ""},
      observer);
  const Record record = run_replicate(study, job_to_replay(request, study)).front();
  if (record.status == Status::failed) {
    throw std::runtime_error(fmt::format("{} failed in {}, replicate {}: {}", request.method,
                                         describe_cell(study, request.cell), request.replicate, record.note));
  }
  if (!record.note.empty()) observer.warn(record.note);
  std::vector<std::vector<std::string>> rows;
  for (const StoredQuantity& quantity : quantities(study)) {
    if (quantity.kind == StoredQuantity::Kind::of_theory || std::isnan(record.values[quantity.position()]))
      continue;
    rows.push_back({quantity.name});
    for (int type = 0; type < (quantity.per_type() ? study.type_count() : 1); ++type)
      rows.back().push_back(fmt::format("{}", record.values[quantity.position(type)]));
  }
  for (const auto& [name, value] : record.numbers) rows.push_back({name, fmt::format("{}", value)});
  print_aligned(rows);
  return exit_done;
}

}  // namespace

Command replay_command() {
  const auto request = std::make_shared<ReplayRequest>();
  constexpr int most = std::numeric_limits<int>::max();
  return {"replay",
          "Run one method on one network of a study, and show what it prints",
          {config_or_results_option(request->config),
           {"cell", "I", "The cell, counting from 0 (default: 0)", whole_number(request->cell, 0, most)},
           {"replicate", "J", "The replicate, counting from 0 (default: 0)",
            whole_number(request->replicate, 0, most)},
           {"method", "LABEL", "The method", into(request->method), Option::required},
           {"at", "VALUE", "With a boundary, the value that the search tried", into(request->at)},
           {"debug", "", "Stop at the function's start, in pdb or in R's browser", into(request->debug)},
           set_option(request->config.changes)},
          {"hetcov replay configs/quickstart.json --cell 2 --replicate 7 --method het_cov"},
          with(request, replay)};
}

}  // namespace hetcov
