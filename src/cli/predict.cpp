// hetcov predict: from a saved fit, the probabilities of pairs, the likeliest missing edges, or the clusters
// of new nodes.
#include <fmt/format.h>

#include <hetcov/core/error.hpp>

#include "api/cluster.hpp"
#include "api/fit.hpp"
#include "api/outputs.hpp"
#include "api/threads.hpp"
#include "cli/command.hpp"
#include "io/atomic_file.hpp"
#include "io/csv_writer.hpp"

namespace hetcov {
namespace {

struct PredictCommand {
  std::filesystem::path fit, pairs;
  int top = 0;
  NetworkFiles files;
  std::string output = "-";
  bool exact_ids = false;
  bool quiet = false;
  std::optional<int> threads;
};

std::vector<std::string> new_node_options() {
  return {"nodes", "features", "layer", "ignore", "weight", "unweighted", "repeats", "id", "type"};
}

Options further_file_options(NetworkFiles& files) {
  return reading_options(files, new_node_options()) +
         reading_options(files, {"source", "target", "source_type", "target_type", "ids", "header",
                                 "delimiter", "decimal", "encoding", "sheet", "no_comments"});
}

void check_prediction(const PredictCommand& command, const GivenOptions& given) {
  if (given.count("pairs") + given.count("top") + given.count("edges") != 1)
    throw InputError("give exactly one of --pairs, --top and --edges");
  for (const std::string& name : new_node_options()) {
    if (given.contains(name) && !given.contains("edges"))
      throw InputError(fmt::format("⟦{}⟧ is for new nodes, and goes with --edges", name));
  }
  const NetworkFiles& files = command.files;
  if (files.source_type_column.empty() != files.target_type_column.empty())
    throw InputError("⟦source_type⟧ and ⟦target_type⟧ go together");
  if (files.unweighted && !files.weight_column.empty())
    throw InputError("⟦weight⟧ and ⟦unweighted⟧ contradict each other");
  check_spares_inputs(command.output, {command.fit, command.pairs, files.edges, files.nodes, files.features});
  if (is_among(output_extension(command.output), ".h5 .hdf5 .graphml .gz .tsv .xlsx .json .parquet"))
    throw InputError(mention_option("output", command.output) + ": predictions are written as plain CSV");
  check_writable(command.output);
}

/// The fit's choices, unless the user now makes others.
NetworkFiles new_node_files(const PredictCommand& command, const ClusteringRecord& record,
                            const GivenOptions& given) {
  NetworkFiles files = choices_for_new_nodes(record);
  if (given.contains("weight")) files.unweighted = false;
  read_options(further_file_options(files), given);
  files.edges = command.files.edges;
  return files;
}

std::vector<PredictedEdge> predicted_pairs(const PredictCommand& command, const SavedClustering& fit,
                                           const FittedModel& model, const Observer& observer) {
  NetworkFiles files = command.files;
  files.edges = command.pairs;
  if (files.ids == IdRule::detect) files.ids = choices_for_new_nodes(fit.record).ids;
  Notes notes;
  std::vector<PredictedEdge> pairs = read_pairs(fit.input, files, notes);
  tell_notes(notes, observer);
  predict_edges(fit.input.network, model, pairs);
  return pairs;
}

std::int64_t count_guarded_ends(const NamedNetwork& input, const std::vector<PredictedEdge>& pairs) {
  std::vector<bool> is_end(input.ids.size());
  for (const PredictedEdge& pair : pairs) is_end[pair.source] = is_end[pair.target] = true;
  std::int64_t count = 0;
  for (std::size_t node = 0; node < is_end.size(); ++node)
    count += is_end[node] && needs_formula_guard(input.ids[node]) ? 1 : 0;
  return count;
}

ExitStatus run_predict(const PredictCommand& command, const Invocation& call) {
  check_prediction(command, call.given);
  use_threads(command.threads);
  const Observer observer = on_terminal(command.quiet, "");
  SavedClustering fit = load_fit(command.fit);
  const FittedModel& model = complete_model(fit.input, fit.record, command.fit.string());
  std::int64_t guarded = 0;
  const auto write = [&](const std::function<void(RowSink&)>& put) {
    AtomicFile file(command.output);
    CsvWriter csv(file, /*guards=*/!command.exact_ids);
    put(csv);
    file.commit();
  };
  if (command.files.edges.empty()) {
    const std::vector<PredictedEdge> pairs = command.top > 0 ? top_edges(fit.input, model, command.top)
                                                             : predicted_pairs(command, fit, model, observer);
    write([&](RowSink& rows) { put_edges(rows, fit.input, pairs); });
    guarded = count_guarded_ends(fit.input, pairs);
  } else {
    const Placement placement =
        place(read_new_nodes(fit.input, new_node_files(command, fit.record, call.given)), model, observer);
    write([&](RowSink& rows) { put_placement(rows, fit.input, model, placement, 1); });
    guarded = std::ranges::count_if(placement.ids, needs_formula_guard);
  }
  if (!command.exact_ids) warn_of_guards(guarded, observer);
  return exit_done;
}

}  // namespace

Command predict_command() {
  const auto request = std::make_shared<PredictCommand>();
  const Options questions = {
      {"FIT.h5", "", "The HDF5 output of `cluster`", into(request->fit), Option::operand},
      {"pairs", "FILE", "A table of sources and targets: the probability of an edge for each",
       into(request->pairs)},
      {"top", "N", "The N likeliest edges that the network lacks",
       whole_number(request->top, 1, 100'000'000)},
      {"edges", "FILE", "A table of the edges of new nodes: their clusters, without a new fit",
       into(request->files.edges)}};
  const Options writing = {
      {"output", "FILE", "A CSV file (default: standard output)", into(request->output)},
      {"exact_ids", "",
       "Write ids such as @name without the apostrophe that stops a spreadsheet from running them",
       into(request->exact_ids)},
      threads_option(request->threads),
      {"quiet", "", "Do not say how the files are read; warnings remain", into(request->quiet)}};
  return {"predict",
          "Predict edges, or the clusters of new nodes, from a fit",
          questions + further_file_options(request->files) + writing,
          {"hetcov predict fit.h5 --top 20", "hetcov predict fit.h5 --pairs pairs.csv -o probabilities.csv",
           "hetcov predict fit.h5 --edges new_edges.csv --nodes new_nodes.csv"},
          with(request, run_predict)};
}

}  // namespace hetcov
