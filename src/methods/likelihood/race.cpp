#include "methods/likelihood/race.hpp"

#include <algorithm>
#include <optional>

#include "core/parallel.hpp"

namespace hetcov {

Race::Race(const Observations& observations, std::vector<int> communities, Tempering tempering,
           std::uint64_t seed)
    : observations_(&observations),
      communities_(std::move(communities)),
      tempering_(std::move(tempering)),
      seed_(seed) {}

void Race::enter(std::vector<Entrant> entrants) {
  std::vector<std::optional<Chain>> fresh(entrants.size());
  parallel_for(static_cast<int>(entrants.size()), [&](int index) {
    Entrant& entrant = entrants[index];
    entrant.warm_up(fresh[index].emplace(*observations_, communities_, std::move(entrant.start),
                                         entrant.variant, tempering_,
                                         RandomStream(seed_, "chain", entered_ + index)));
  });
  entered_ += entrants.size();
  for (std::optional<Chain>& chain : fresh) chains_.push_back(std::move(chain.value()));
}

void Race::run(int rounds) {
  parallel_for(static_cast<int>(chains_.size()), [&](int index) { chains_[index].run(rounds); });
  std::stable_sort(chains_.begin(), chains_.end(), [](const Chain& one, const Chain& other) {
    return one.log_evidence() > other.log_evidence();
  });
}

void Race::keep_contenders(int count) {
  std::vector<bool> stays;
  for (const Chain& chain : chains_) stays.push_back(contends(chain));
  std::vector<Chain> kept;
  for (int index = 0; index < chains_.size() && kept.size() < count; ++index) {
    if (stays[index]) kept.push_back(std::move(chains_[index]));
  }
  chains_ = std::move(kept);
}

// If the data had to be tempered then the model is known to be wrong, and the evidence also rewards structure
// that is no community. A mode is then beaten only by a nat for each node on which the two differ.
bool Race::contends(const Chain& chain) const {
  const double deficit = leader().log_evidence() - chain.log_evidence();
  if (deficit <= evidence_noise) return true;
  if (!tempering_.applies()) return false;
  const double share = disagreement(observations_->nodes, communities_, leader().marginals().labels(),
                                    chain.marginals().labels());
  return deficit <= evidence_noise + share * observations_->node_count();
}

}  // namespace hetcov
