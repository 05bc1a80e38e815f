// hetcov cluster: one network from a user's files, one method, one table of clusters.
#include <fmt/format.h>

#include <algorithm>
#include <hetcov/metrics/agreement.hpp>
#include <optional>

#include "api/cluster.hpp"
#include "api/fit.hpp"
#include "cli/command.hpp"
#include "cli/stage_display.hpp"
#include "io/text.hpp"

namespace hetcov {
namespace {

struct ClusterCommand : ClusterRequest {
  bool dry_run = false;
  bool quiet = false;
};

void print_choice(std::FILE* stream, const NamedNetwork& input, const Hierarchy& hierarchy) {
  const KChoice& choice = hierarchy.choice;
  if (choice.candidates.empty()) {
    fmt::print(stream, "{} K as {}\n",
               input.known.empty() ? "the method estimates" : "the known classes and the data give",
               per_type(input, choice.communities));
  } else {
    fmt::print(stream, "{:>12}  K\n", "log evidence");
  }
  for (const KCandidate& candidate : choice.candidates) {
    const bool is_level =
        std::ranges::contains(hierarchy.levels, candidate.communities, &Hierarchy::Level::communities);
    fmt::print(stream, "{:12.1f}  {}{}\n", candidate.log_evidence, per_type(input, candidate.communities),
               candidate.communities == choice.communities ? "  <- chosen"
               : is_level                                  ? "  <- another level"
                                                           : "");
  }
}

void print_scores(std::FILE* stream, const NamedNetwork& input, const Labels& truth, const Labels& labels,
                  std::string_view which) {
  const std::vector<Agreement> scores = agreement_by_type(input.network, truth, labels);
  for (std::size_t type = 0; type < scores.size(); ++type) {
    const Agreement& score = scores[type];
    if (score.nodes == 0) continue;
    fmt::print(stream, "type {}: accuracy {:.4f}, ARI {:.4f}, NMI {:.4f} over {}{}\n",
               printable(input.type_names[type]), 1 - score.misclustering, score.ari, score.nmi,
               counted(score.nodes, input.network.times.empty() ? "labelled node" : "labelled node-time"),
               which);
  }
}

Labels truth_of_unknown_nodes(const NamedNetwork& input) {
  Labels truth = input.truth;
  for (std::size_t node = 0; node < truth.size(); ++node) {
    if (input.known[node] >= 0) truth[node] = -1;
  }
  return truth;
}

void print_doubts(std::FILE* stream, const NamedNetwork& input, const FittedModel& model) {
  constexpr int most_listed = 10;
  const std::vector<int> nodes = doubtful_nodes(model);
  const auto known = std::ranges::count_if(input.known, [](int label) { return label >= 0; });
  fmt::print(stream, "the model doubts {} of {}{}\n", nodes.empty() ? "none" : std::to_string(nodes.size()),
             counted(known, "known label"), nodes.empty() ? "" : "; the least plausible:");
  for (const int node : nodes | std::views::take(most_listed)) {
    const std::vector<int>& times = input.network.times;
    fmt::print(
        stream, "  {}{}{} as {}: plausibility {:.2g}\n",
        input.type_names.size() > 1 ? printable(input.type_names[input.network.types[node]]) + ' ' : "",
        in_quotes(input.ids[node]), times.empty() ? "" : " at " + printable(input.time_names[times[node]]),
        in_quotes(input.known_names[input.known[node]]), model.plausibility[node]);
  }
}

ExitStatus run_cluster(const ClusterCommand& command, const Invocation& call) {
  ClusterRequest request = static_cast<const ClusterRequest&>(command);
  if (request.outputs.empty()) request.outputs = {"-"};
  const auto is_standard_output = [](const std::string& output) {
    return output == "-" || output == "/dev/stdout";
  };
  // For scores and evidence: standard output, unless the clusters go there.
  std::FILE* const report = std::ranges::any_of(request.outputs, is_standard_output) ? stderr : stdout;
  const Observer observer = on_terminal(command.quiet, "");
  const ClusterJob job(request, call.catalog.methods, observer);
  job.check_classes(!request.files.known.empty(), !request.files.time_column.empty());
  const NamedNetwork input = read_network(request.files);
  ClusteringRecord record = job.plan(input);
  observer.note("network: " + describe_network(input));
  if (command.dry_run) return exit_done;

  std::optional<StageDisplay> display;
  if (!command.quiet) display.emplace("clustering with " + record.method);
  job.fit(input, record, [&](const Hierarchy& found) { print_choice(report, input, found); });
  display.reset();
  job.save(input, record, as_flag);
  const Labels& labels = record.clustering.labels;
  if (!input.truth.empty()) print_scores(report, input, input.truth, labels, "");
  if (input.known.empty() || !record.model) return exit_done;
  if (!input.truth.empty())
    print_scores(report, input, truth_of_unknown_nodes(input), labels, " whose class was not known");
  print_doubts(report, input, *record.model);
  return exit_done;
}

}  // namespace

Command cluster_command(const Catalog& catalog) {
  const auto request = std::make_shared<ClusterCommand>();
  const Options own = {
      {"dry_run", "", "Say how the files are read, and stop", into(request->dry_run)},
      {"quiet", "", "Do not say how the files are read; warnings remain", into(request->quiet)}};
  return {"cluster",
          "Cluster your own network",
          cluster_options(*request, catalog.methods) + own,
          {"hetcov cluster examples/network/edges.csv --nodes examples/network/nodes.csv -k 3 --truth field",
           "hetcov cluster ratings.tsv.gz --bipartite -k auto -o clusters.csv -o clusters.h5",
           "hetcov cluster mail.csv --directed --time date --period 1m -k 4 -o clusters.h5",
           "hetcov cluster calls.csv --nodes people.csv --known party -o fit.h5",
           "hetcov cluster friends.gml -k 4 -o clusters.graphml"},
          with(request, run_cluster)};
}

}  // namespace hetcov
