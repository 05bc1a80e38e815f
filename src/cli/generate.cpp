// hetcov generate: one network of a study, as the files that `hetcov cluster` reads.
#include <fmt/format.h>

#include <hetcov/core/error.hpp>

#include "api/sample.hpp"
#include "cli/command.hpp"
#include "io/atomic_file.hpp"
#include "io/csv_writer.hpp"
#include "io/text.hpp"
#include "network/layers.hpp"

namespace hetcov {
namespace {

struct GenerateRequest : SampleRequest {
  std::filesystem::path folder;
};

ExitStatus generate_network(const GenerateRequest& request, const Invocation& call) {
  const StudySample sample = draw_sample(request, call.catalog, on_terminal());
  const std::filesystem::path& folder = request.folder;
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw InputError(fmt::format("cannot make the folder {}: {}", folder.string(), error.message()));
  AtomicFile edges(folder / "edges.csv"), nodes(folder / "nodes.csv");
  CsvWriter edge_rows(edges), node_rows(nodes);
  put_sample_edges(edge_rows, sample.network, /*first_id=*/0);
  put_sample_nodes(node_rows, sample, /*first_id=*/0, /*first_label=*/1);
  std::optional<AtomicFile> features;
  if (sample.network.covariates.features.cols > 0) {
    CsvWriter feature_rows(features.emplace(folder / "features.csv"));
    put_sample_features(feature_rows, sample.network, /*first_id=*/0);
    features->flush();
  }
  nodes.flush();  // So that a full disk replaces no file.
  edges.commit();
  nodes.commit();
  if (features) features->commit();
  fmt::print(stderr, "wrote edges.csv{} in {}: {}; {} and {}; its methods' --seed is {}\n",
             features ? ", nodes.csv and features.csv" : " and nodes.csv", folder.string(),
             sample.description, counted(sample.network.node_count(), "node"),
             counted(edge_count(sample.network), "edge"), sample.seed);
  return exit_done;
}

}  // namespace

Command generate_command() {
  const auto request = std::make_shared<GenerateRequest>();
  const Option output = {"output", "DIR", "The folder for edges.csv, nodes.csv and any features.csv",
                         into(request->folder), Option::required};
  return {"generate",
          "Write one network of a study as CSV files",
          sample_options(*request) + Options{output},
          {"hetcov generate configs/quickstart.json --cell 2 --replicate 7 -o network"},
          with(request, generate_network)};
}

}  // namespace hetcov
