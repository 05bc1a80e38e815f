// Instant methods for tests of the machinery around them.
#pragma once

#include <hetcov/methods/method.hpp>
#include <stdexcept>

#include "core/random.hpp"

namespace hetcov {

/// "guess" labels at random; "moody" does too, but fails or warns on about a third of the networks each;
/// "truth" is never wrong.
inline std::vector<Method> toy_methods() {
  const auto guess = [](const Problem& problem, const ClusteringOptions&) {
    RandomStream random(problem.seed(), "guess");
    Clustering found;
    for (const int type : problem.network().types)
      found.labels.push_back(random.below(problem.communities()[type]));
    return found;
  };
  const auto moody = [guess](const Problem& problem, const ClusteringOptions& options) {
    if (problem.seed() % 3 == 0) throw std::runtime_error("not today");
    Clustering found = guess(problem, options);
    if (problem.seed() % 3 == 1) found.warnings = {"tired", "hungry"};
    return found;
  };
  const auto truth = [](const Blockmodel&, const Sample& sample, std::uint64_t) {
    Clustering found;
    found.labels = sample.labels;
    return found;
  };
  return {{"guess", "", guess}, {"moody", "", moody}, {"truth", "", nullptr, truth}};
}

}  // namespace hetcov
