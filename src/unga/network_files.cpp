#include "unga/network_files.hpp"

#include <fmt/format.h>

#include <hetcov/core/error.hpp>

#include "io/atomic_file.hpp"
#include "io/csv_writer.hpp"
#include "network/layers.hpp"
#include "unga/networks.hpp"

namespace hetcov {

void write_voting_networks(const std::filesystem::path& folder, const Assembly& assembly,
                           GdpTransform transform) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) throw InputError(fmt::format("cannot make the folder {}: {}", folder.string(), error.message()));
  for (const AssemblyYear& year : assembly.years) {
    const Network network = voting_network(year, transform);
    const int voters = year.voter_count();
    const auto id = [&](int node) {
      return node < voters ? assembly.countries[year.voters[node]].name
                           : fmt::format("roll call {}", node - voters + 1);
    };
    AtomicFile edges(folder / fmt::format("{}-edges.csv", year.year)),
        nodes(folder / fmt::format("{}-nodes.csv", year.year));
    CsvWriter edge_rows(edges), node_rows(nodes);
    edge_rows.header({"source", "target"});
    for_each_edge(network, [&](int, const Edge& edge) {
      edge_rows.text(id(edge.source)).text(id(edge.target)).end_row();
    });
    node_rows.text("id").text("type").text(transform == GdpTransform::log ? "log_gdp" : "gdp");
    for (const std::string& issue : assembly.issues) node_rows.text(issue);
    node_rows.end_row();
    const Matrix& values = network.covariates.values;
    for (int node = 0; node < network.node_count(); ++node) {
      node_rows.text(id(node)).text(node < voters ? "country" : "roll_call");
      for (int column = 0; column < values.cols(); ++column) node_rows.number(values(node, column));
      node_rows.end_row();
    }
    nodes.flush();  // So that a full disk replaces neither file.
    edges.commit();
    nodes.commit();
  }
}

}  // namespace hetcov
