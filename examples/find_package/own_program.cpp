// The hetcov command line, with MPI, resuming and HDF5 files, and one more method that configs can name.
#include <hetcov/cli/main.hpp>

#include "../by_degree.hpp"

int main(int argc, char** argv) {
  std::vector<hetcov::Method> methods = hetcov::builtin_methods();
  methods.push_back({"by_degree", "equal groups by degree", cluster_by_degree});
  return hetcov::run_program(argc, argv, methods);
}
