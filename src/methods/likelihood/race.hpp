// Chains that run side by side, on as many threads as there are, and are ranked by their evidence.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "methods/likelihood/chain.hpp"

namespace hetcov {

/// The nats by which two estimates of the same evidence may differ.
inline constexpr double evidence_noise = 10;

struct Entrant {
  Labels start;
  Variant variant;
  std::function<void(Chain&)> warm_up;
};

class Race {
 public:
  /// The observations must outlive the race.
  Race(const Observations& observations, std::vector<int> communities, Tempering tempering,
       std::uint64_t seed);

  void enter(std::vector<Entrant> entrants);
  /// Runs every chain, and puts the best first.
  void run(int rounds);
  /// Keeps at most `count` chains, and only those that the leader has not clearly beaten.
  void keep_contenders(int count);
  /// Whether the leader has not clearly beaten this chain in the last run.
  bool contends(const Chain& chain) const;

  const std::vector<Chain>& chains() const { return chains_; }
  const Chain& leader() const { return chains_.front(); }

 private:
  const Observations* observations_;
  std::vector<int> communities_;
  Tempering tempering_;
  std::uint64_t seed_;
  std::uint64_t entered_ = 0;
  std::vector<Chain> chains_;
};

}  // namespace hetcov
