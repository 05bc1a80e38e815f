#include "likelihood/search/finest.hpp"

#include "core/listener.hpp"
#include "core/parallel.hpp"
#include "likelihood/search/modes.hpp"
#include "likelihood/search/split.hpp"

namespace hetcov {
namespace {

constexpr int most_fine_blocks = 256;  // Of one type. A table of rates grows as their square.

std::unique_ptr<Chain> measured_chain(const Observations& observations, Partition start, const Model& model,
                                      const Trust& trust, bool is_split, RandomStream& random) {
  const Schedule schedule = schedule_for(observations, start.communities, Effort::survey);
  auto chain = std::make_unique<Chain>(observations, std::move(start), model, trust,
                                       RandomStream(random.bits(), "chain"));
  chain->warm_up(schedule.warming);
  if (is_split) chain->anchor_afresh();
  for (int stretch = 0; stretch < 2; ++stretch) chain->run((schedule.measuring + 1) / 2);
  return chain;
}

}  // namespace

std::vector<std::unique_ptr<Chain>> finest_chains(const Observations& observations, const Partition& coarse,
                                                  const Model& model, const Trust& trust,
                                                  std::uint64_t seed) {
  StageListener::announce("looking for finer blocks");
  Model finer_model = model;
  finer_model.pattern = Pattern::free;
  std::vector<std::unique_ptr<Chain>> chains(
      schedule_for(observations, coarse.communities, Effort::full).chains);
  parallel_for(static_cast<int>(chains.size()), [&](int index) {
    RandomStream random(seed, "finest", index);
    std::unique_ptr<Chain>& best = chains[index];
    best = measured_chain(observations, coarse, finer_model, trust, false, random);
    // Each kind of cut gets its turn before the search ends.
    for (int attempt = index, failures = 0; failures < 2; ++attempt) {
      const Partition present{best->partition().communities, best->marginals().labels()};
      std::vector<int> twice = present.communities;
      for (int type = 0; type < twice.size(); ++type) {
        const int most = std::min<int>(most_fine_blocks, observations.nodes[type].size() / 2);
        twice[type] = std::max(twice[type], std::min(2 * twice[type], most));
      }
      if (twice == present.communities) break;
      const Cut cut = attempt % 2 == 0 ? Cut::within : Cut::across;
      auto finer = measured_chain(observations, split(observations, present, twice, cut, random), finer_model,
                                  trust, true, random);
      const bool adds = finer->log_evidence() > best->log_evidence() + evidence_noise;
      if (adds) best = std::move(finer);
      failures = adds ? 0 : failures + 1;
    }
  });
  return chains;
}

}  // namespace hetcov
