#include "likelihood/search/posterior.hpp"

#include <algorithm>
#include <cmath>

#include "core/listener.hpp"
#include "core/parallel.hpp"

namespace hetcov {
namespace {

constexpr double sure = 0.9;
constexpr double least_tolerance =
    evidence_noise * 2 / 3;  // Long chains measure the evidence better than short ones.
// In tolerances. A mode that lies further behind is not sampled; a longer chain may make up that much.
constexpr double farthest_behind = 6;

void blend_into(std::vector<double>& mean, const std::vector<double>& values, double share) {
  mean.resize(values.size());
  for (std::size_t at = 0; at < mean.size(); ++at) mean[at] += share * (values[at] - mean[at]);
}

// Communities can swap numbers in a long run, so it is cut into stretches that are matched before pooling.
Posterior sample_mode(const Modes& modes, const Mode& mode, int stretches, RandomStream random) {
  Chain chain(modes.observations(), {modes.communities(), mode.labels}, mode.model, modes.trust(), random);
  chain.run((modes.schedule().measuring + 1) / 2);
  Posterior sample{Marginals(modes.observations().types, modes.communities())};
  for (int stretch = 0; stretch < stretches; ++stretch) {
    chain.run(2 * modes.schedule().measuring);
    sample.marginals.pool(chain.marginals());
    blend_into(sample.changes, chain.changes(), 1.0 / (stretch + 1));
    sample.log_evidence += (chain.log_evidence() + mode.offset) / stretches;
  }
  return sample;
}

double conflict_between(const Marginals& one, const Marginals& other) {
  const Labels ours = one.labels(), theirs = other.labels(), matched = one.matched(theirs);
  const std::vector<double> our_confidence = one.confidence(ours),
                            their_confidence = other.confidence(theirs);
  double conflicts = 0;
  for (int node = 0; node < ours.size(); ++node)
    conflicts +=
        ours[node] != matched[node] && std::min(our_confidence[node], their_confidence[node]) > sure ? 1 : 0;
  return conflicts / static_cast<double>(ours.size());
}

}  // namespace

Posterior sample_posterior(Modes& modes, double tolerance) {
  StageListener::announce("sampling the posterior");
  tolerance = std::max(tolerance, least_tolerance);
  const Schedule& schedule = modes.schedule();
  const bool settled = modes.is_settled() && modes.trust().least() == 1;
  const auto contends = [&](const Mode& mode) {
    return mode.log_evidence > modes.best().log_evidence - farthest_behind * tolerance;
  };
  const int contenders = static_cast<int>(std::ranges::count_if(modes.all(), contends));
  const int chains = std::min(schedule.chains, settled ? 1 : std::max(contenders, 2));
  // Under a model that misfits, the chains differ from each other far more than each does from its own mean.
  const int stretches = settled                     ? 1
                        : modes.trust().least() < 1 ? (schedule.stretches + 2) / 3
                                                    : schedule.stretches;
  std::vector<RandomStream> streams;
  while (streams.size() < chains) streams.push_back(modes.stream());
  std::vector<Posterior> samples(chains, {Marginals(modes.observations().types, modes.communities())});
  parallel_for(chains, [&](int index) {
    samples[index] = sample_mode(modes, modes.all()[index % contenders], stretches, streams[index]);
  });
  std::ranges::stable_sort(samples, std::greater<>(), &Posterior::log_evidence);

  Posterior pooled = samples.front();
  double weights = 1;
  for (int index = 1; index < chains; ++index) {
    const double behind = (pooled.log_evidence - samples[index].log_evidence) / tolerance;
    const double weight = std::exp(-behind);
    weights += weight;
    pooled.marginals.pool(samples[index].marginals, static_cast<float>(weight));
    blend_into(pooled.changes, samples[index].changes, weight / weights);
    if (behind < 1)
      pooled.conflict =
          std::max(pooled.conflict, conflict_between(samples[0].marginals, samples[index].marginals));
  }
  return pooled;
}

}  // namespace hetcov
