// hetcov unga: blocs in the votes of the UN General Assembly.
#include <fmt/format.h>

#include <cmath>
#include <hetcov/core/error.hpp>

#include "api/config_source.hpp"
#include "api/threads.hpp"
#include "cli/command.hpp"
#include "cli/text_table.hpp"
#include "core/each.hpp"
#include "io/atomic_file.hpp"
#include "unga/network_files.hpp"
#include "unga/results_file.hpp"

namespace hetcov {
namespace {

/// "-" if no value is a number.
std::string mean_of_known(std::span<const double> values) {
  double sum = 0;
  int count = 0;
  for (const double value : values) {
    if (std::isnan(value)) continue;
    sum += value;
    ++count;
  }
  return count == 0 ? "-" : fmt::format("{:.3f}", sum / count);
}

void print_network_sizes(const Assembly& assembly) {
  std::vector<std::vector<std::string>> rows = {{"year", "countries", "roll calls", "edges"}};
  for (const AssemblyYear& year : assembly.years) {
    rows.push_back({std::to_string(year.year), std::to_string(year.voter_count()),
                    std::to_string(year.roll_call_count()), std::to_string(year.yes_count())});
  }
  print_aligned(rows);
}

void print_stability(const UngaSettings& settings, const std::vector<BlocSeries>& results) {
  std::vector<std::vector<std::string>> rows = {
      {"K", "method", "mean ARI", "in the paper", "ideal-point variance explained"}};
  for (const BlocSeries& series : results) {
    const auto explained = each(series.years, &YearResult::ideal_point_variance_explained);
    const std::vector<double> published = published_stability(series.label, settings.years);
    const auto is_unknown = [](double value) { return std::isnan(value); };
    const bool comparable = series.k == 3 && std::none_of(published.begin(), published.end(), is_unknown);
    rows.push_back({std::to_string(series.k), printable(series.label), mean_of_known(series.stability),
                    comparable ? mean_of_known(published) : "-", mean_of_known(explained)});
  }
  print_aligned(rows);
}

void print_contenders(const UngaSettings& settings, const JointResults& joint) {
  fmt::print("\nAll years as one model, against the others at K = {}\n", joint.k);
  std::vector<std::vector<std::string>> rows = {{"fit"}};
  for (const double share : settings.hidden_shares)
    rows[0].push_back(fmt::format("log loss, {:g}% hidden", 100 * share));
  rows[0].emplace_back("ideal-point variance explained");
  const std::size_t years = settings.years.size();
  for (const Contender& contender : joint.contenders) {
    std::vector<std::string>& row = rows.emplace_back(1, printable(contender.label));
    for (std::size_t test = 0; test < settings.hidden_shares.size(); ++test)
      row.push_back(mean_of_known(std::span(contender.log_loss).subspan(test * years, years)));
    row.push_back(mean_of_known(contender.ideal_point_variance_explained));
  }
  print_aligned(rows);
}

struct UngaRequest {
  ConfigSource config;
  std::string data;
  std::string output = "unga.h5";
  std::filesystem::path networks;
  std::optional<int> threads;
};

ExitStatus export_networks(const UngaRequest& request, const UngaSettings& settings) {
  const UngaData data = read_unga_data(request.data, settings);
  for (const std::string& note : data.notes) on_terminal().note(note);
  write_voting_networks(request.networks, data.assembly, settings.gdp_transform);
  print_network_sizes(data.assembly);
  fmt::print(stderr, "wrote each year's edges and nodes in {}\n", request.networks.string());
  return exit_done;
}

ExitStatus run_unga(const UngaRequest& request, const Invocation& call) {
  const UngaSettings settings =
      read_unga_settings(request.config.read(), request.config.path.string(), call.catalog.methods);
  if (!request.networks.empty() && call.given.contains("output"))
    throw InputError("give ⟦networks⟧ for the networks alone or ⟦output⟧ for the analysis, not both");
  if (!request.networks.empty()) return export_networks(request, settings);
  const std::string& output = request.output;
  if (const std::string extension = lower_case(std::filesystem::path(output).extension().string());
      output == "-" || extension == ".csv" || extension == ".json") {
    throw InputError(fmt::format("-o {}: the output is an HDF5 file; name it NAME.h5", output));
  }
  check_writable(output);
  use_threads(request.threads);

  const Observer observer = on_terminal();
  const UngaData data = read_unga_data(request.data, settings);
  for (const std::string& note : data.notes) observer.note(note);
  const std::vector<BlocSeries> results = analyse_assembly(data, settings);
  for (const std::string& note : analysis_notes(results, settings)) observer.note(note);
  std::optional<JointResults> joint;
  if (settings.joint && settings.years.size() > 1) joint = analyse_jointly(data, settings);
  for (const std::string& note : joint ? joint->notes : Notes()) observer.note(note);
  save_unga_results(output, settings, data, results, joint);
  print_network_sizes(data.assembly);
  fmt::print("\n");
  print_stability(settings, results);
  if (joint) print_contenders(settings, *joint);
  fmt::print(stderr, "wrote {}\n", output);
  return exit_done;
}

}  // namespace

Command unga_command() {
  const auto request = std::make_shared<UngaRequest>();
  return {"unga",
          "Find blocs in the votes of the UN General Assembly",
          {config_option(request->config, "The years, K, methods and groups, as in configs/unga.json"),
           {"data", "DIR", "The folder of the published files; jobs/unga.sh downloads them",
            into(request->data), Option::required},
           set_option(request->config.changes),
           {"output", "OUT.h5", "Where the results go (default: unga.h5)", into(request->output)},
           {"networks", "DIR",
            "Analyse nothing, but write YEAR-edges.csv and YEAR-nodes.csv for `hetcov cluster`",
            into(request->networks)},
           threads_option(request->threads)},
          {"hetcov unga configs/unga.json --data unga-data -o unga.h5",
           "hetcov unga configs/unga.json --data unga-data --set years.from=1995 --set gdp.transform=log",
           "hetcov unga configs/unga.json --data unga-data --set years=2000 --networks votes"},
          with(request, run_unga)};
}

}  // namespace hetcov
