// Clusters a network from its files, as `hetcov cluster` does:  cluster_files EDGES NODES K [IGNORED
// COLUMN]...
#include <hetcov/core/error.hpp>
#include <hetcov/io/network_files.hpp>
#include <iostream>

int main(int argc, char** argv) try {
  if (argc < 4) throw hetcov::InputError("usage: cluster_files EDGES NODES K [IGNORED COLUMN]...");
  hetcov::NetworkFiles files;
  files.edges = argv[1];
  files.nodes = argv[2];
  files.ignore.assign(argv + 4, argv + argc);
  const hetcov::NamedNetwork input = hetcov::read_network(files);

  const hetcov::Problem problem(input.network,
                                std::vector<int>(input.network.type_count(), std::stoi(argv[3])));
  hetcov::write_clusters("-", input, hetcov::find_method("refined").cluster(problem, {}));
} catch (const hetcov::InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
