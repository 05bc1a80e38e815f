// Runs a whole sweep with a method of one's own beside Het-Cov, on all cores, and prints the errors.
#include <hetcov/study/study.hpp>
#include <iostream>

#include "../by_degree.hpp"

int main() {
  std::vector<hetcov::Method> methods = hetcov::builtin_methods();
  methods.push_back({"by_degree", "equal groups by degree", cluster_by_degree});

  // The first community is denser than the second by `dense`, so degrees tell them apart.
  const hetcov::Study study = hetcov::parse_study(R"({
    "replicates": 4,
    "model": {"n": 100, "shares": [[1, 1]], "P": [["dense", 0.1], [0.1, 0.1]], "M": [[0.8], [0.2]],
              "parameters": {"dense": 0.5}},
    "sweep": {"dense": [0.1, 0.8]},
    "methods": ["by_degree", "het_cov"]
  })",
                                                  methods);
  const hetcov::Results results = hetcov::run_study(study);

  for (int cell = 0; cell < std::ssize(study.cells); ++cell) {
    for (int method = 0; method < std::ssize(study.methods); ++method) {
      std::cout << study.cells[cell].values[0] << ' ' << study.methods[method].label << ' '
                << results.estimate(hetcov::Measure::misclustering, cell, method).mean << '\n';
    }
  }
}
