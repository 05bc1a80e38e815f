// How far `refined` is from `bayes` on random blockmodels, and whether its confidence is calibrated there.
//
//     hetcov_gap FIRST_SEED MODELS
//
// Models on which `bayes` errs on a fifth of the nodes or more are passed over. Beside `refined` stands its
// own sampler started at the true labels: that gap is what the model cannot learn, and the rest is the
// search's.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <hetcov/methods/method.hpp>
#include <hetcov/metrics/agreement.hpp>

#include "core/assignment.hpp"
#include "core/stopwatch.hpp"
#include "likelihood/search/posterior.hpp"
#include "support/random_models.hpp"

using namespace hetcov;

namespace {

/// Averaged over the types.
double error(const Sample& sample, const Labels& labels) {
  const std::vector<Agreement> types = agreement_by_type(sample.network, sample.labels, labels);
  double sum = 0;
  for (const Agreement& type : types) sum += type.misclustering;
  return sum / static_cast<double>(types.size());
}

Labels sampled_from_truth(const Sample& sample, const std::vector<int>& communities, std::uint64_t seed) {
  const Observations observations(sample.network);
  Modes modes(observations, communities, {}, Effort::full, seed);
  modes.explore(under_each(modes, {{communities, sample.labels}}, plausible_degrees(observations)));
  return sample_posterior(modes, 0).marginals.labels();
}

class Calibration {
 public:
  void add(const Sample& sample, const std::vector<int>& communities, const Clustering& found) {
    const auto nodes = nodes_by_type(sample.network);
    for (int type = 0; type < nodes.size(); ++type) {
      Matrix overlap(communities[type], communities[type]);
      for (const int node : nodes[type]) ++overlap(found.labels[node], sample.labels[node]);
      const std::vector<int> truth_of = best_assignment(overlap);
      for (const int node : nodes[type]) {
        Bin& bin = bins_[std::ranges::upper_bound(edges, found.confidence[node]) - edges.begin()];
        ++bin.nodes;
        bin.claimed += found.confidence[node];
        bin.right += truth_of[found.labels[node]] == sample.labels[node] ? 1 : 0;
      }
    }
  }

  void print() const {
    for (const Bin& bin : bins_) {
      fmt::print("confidence {:.3f}: {:.3f} right, of {} nodes\n", bin.claimed / bin.nodes,
                 bin.right / bin.nodes, bin.nodes);
    }
  }

 private:
  struct Bin {
    double nodes = 0, claimed = 0, right = 0;
  };
  static constexpr std::array edges = {0.55, 0.7, 0.85, 0.95, 0.99};
  std::array<Bin, edges.size() + 1> bins_;
};

void print_gaps(std::string_view name, const std::vector<double>& gaps) {
  double sum = 0;
  for (const double gap : gaps) sum += gap;
  const auto over = [&](double limit) {
    return std::ranges::count_if(gaps, [&](double gap) { return gap > limit; });
  };
  fmt::print("{}: mean gap {:.4f}, widest {:.3f}, {} over 0.05 and {} over 0.10, of {}\n", name,
             sum / static_cast<double>(gaps.size()), std::ranges::max(gaps), over(0.05), over(0.1),
             gaps.size());
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) return fmt::print(stderr, "usage: hetcov_gap FIRST_SEED MODELS\n"), 2;
  std::vector<double> gaps, gaps_from_truth;
  Calibration calibration;
  fmt::print(" seed  bayes    gap  from truth  seconds  warned  model\n");
  for (std::uint64_t seed = std::stoull(argv[1]); gaps.size() < std::stoull(argv[2]); ++seed) {
    const auto [model, description] = testing::random_model(seed);
    const Sample sample = sample_network(model, seed);
    const double least = error(sample, find_method("bayes").yardstick(model, sample, seed).labels);
    if (least >= 0.2) continue;

    const Stopwatch stopwatch;
    const Clustering found = find_method("refined").cluster({sample.network, model.communities(), seed}, {});
    const double seconds = stopwatch.seconds();
    gaps.push_back(error(sample, found.labels) - least);
    gaps_from_truth.push_back(error(sample, sampled_from_truth(sample, model.communities(), seed)) - least);
    calibration.add(sample, model.communities(), found);
    fmt::print("{:5} {:6.3f} {:6.3f} {:11.3f} {:8.2f} {:>7}  {}\n", seed, least, gaps.back(),
               gaps_from_truth.back(), seconds, found.warnings.empty() ? "" : "yes", description);
  }
  print_gaps("refined", gaps);
  print_gaps("from the truth", gaps_from_truth);
  calibration.print();
}
