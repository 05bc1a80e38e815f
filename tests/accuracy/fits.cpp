// Whether the fit of a simulated network can be trusted: its intervals, its samples and its check.
//
//     hetcov_fits FIRST_SEED NETWORKS
//
// The errors are means over the fits, in two samples of each, beside those of as many samples of the true
// model. The planted triangles add a tenth to the edges.
#include <fmt/format.h>

#include <algorithm>

#include "support/fit_trials.hpp"

using namespace hetcov;
using namespace hetcov::testing;

int main(int argc, char** argv) {
  if (argc != 3) {
    fmt::print(stderr, "usage: hetcov_fits FIRST_SEED NETWORKS\n");
    return 2;
  }
  const int first = std::stoi(argv[1]), networks = std::stoi(argv[2]);
  fmt::print(
      "| Model | Rates covered | bayes: true, fit | het_cov: true, fit | False alarms | Triangles found | K "
      "- 1 found |\n");
  for (const auto& [name, model] : trial_models()) {
    double covered = 0, errors[2][2] = {};
    int false_alarms = 0, triangles = 0, too_few = 0;
    for (int seed = first; seed < first + networks; ++seed) {
      const Sample sample = sample_network(model, seed);
      const Network& network = sample.network;
      std::vector<int> communities = model.communities();
      const FittedModel fit = fit_blockmodel(Problem(network, communities));
      covered += rates_covered(model, sample, fit) / networks;
      for (const int method : {0, 1}) {
        for (const int fitted : {0, 1})
          errors[method][fitted] +=
              mean_error(fitted ? fit.parameters : model, method ? "het_cov" : "bayes", 2, seed) / networks;
      }
      false_alarms += alarms(network, fit).empty() ? 0 : 1;
      if (!model.directed) {
        const Network closed =
            with_triangles(network, static_cast<int>(network.adjacency.entries() / 60), seed);
        triangles +=
            std::ranges::count(alarms(closed, fit_blockmodel(Problem(closed, communities))), "triangles");
      }
      for (int& count : communities) --count;
      too_few += alarms(network, fit_blockmodel(Problem(network, communities))).empty() ? 0 : 1;
    }
    fmt::print("| {} | {:.3f} | {:.3f}, {:.3f} | {:.3f}, {:.3f} | {} | {} | {} |\n", name, covered,
               errors[0][0], errors[0][1], errors[1][0], errors[1][1], false_alarms,
               model.directed ? "" : std::to_string(triangles), too_few);
    std::fflush(stdout);
  }
}
