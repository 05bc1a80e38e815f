#include "likelihood/search/fit.hpp"

namespace hetcov {
namespace {

// Where the model misfits, its very best mode is no better than other good ones, and their consensus is
// better than each. A gap in the evidence below this share of the whole says little.
constexpr double misfit_tolerance = 0.04;

}  // namespace

Fit fit_blockmodel(const Observations& observations, const std::vector<int>& communities, Starts starts,
                   const ClusteringOptions& options, std::uint64_t seed) {
  Modes blocks(observations, communities, as_asked({}, options), Effort::full, seed);
  explore_starts(blocks, starts, seed);
  search_further(blocks, starts);
  auto [modes, is_exact] = choose_reading(std::move(blocks), starts, options);

  const Mode& best = modes.best();
  Fit fit{sample_posterior(modes, is_exact ? 0 : misfit_tolerance * best.bayes_factor),
          best.model,
          modes.trust(),
          {}};
  fit.diagnosis = diagnose(modes, fit.posterior, starts);
  return fit;
}

}  // namespace hetcov
