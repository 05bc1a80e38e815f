#include "likelihood/search/inference.hpp"

namespace hetcov {
namespace {

// Where the model misfits, its very best mode is no better than other good ones, and their consensus is
// better than each. A gap in the evidence below this share of the whole says little.
constexpr double misfit_tolerance = 0.04;

}  // namespace

Inference infer_blocks(const Observations& observations, const std::vector<int>& communities, Starts starts,
                       const ClusteringOptions& options, std::uint64_t seed) {
  Modes blocks(observations, communities, as_asked({}, options), Effort::full, seed);
  explore_starts(blocks, starts, seed);
  search_further(blocks, starts);
  auto [modes, is_exact] = choose_reading(std::move(blocks), starts, options);

  const Mode& best = modes.best();
  Inference found{sample_posterior(modes, is_exact ? 0 : misfit_tolerance * best.bayes_factor),
                  best.model,
                  modes.trust(),
                  {}};
  found.diagnosis = diagnose(modes, found.posterior, starts);
  found.log_evidence = log_bayes_factor(modes, found.posterior);
  return found;
}

}  // namespace hetcov
