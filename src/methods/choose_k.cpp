#include <fmt/core.h>

#include <algorithm>
#include <hetcov/core/error.hpp>
#include <hetcov/methods/choose_k.hpp>
#include <numeric>

#include "methods/likelihood/search.hpp"
#include "methods/likelihood/starts.hpp"

namespace hetcov {
namespace {

// What each further community must add to the log evidence. Kass and Raftery call 3 nats strong; it also
// covers the noise of the estimates.
constexpr double strong_evidence = 3;
// The evidence can dip before it rises, when the communities are equally far from each other.
constexpr int patience = 3;

class KSearch {
 public:
  KSearch(const Network& network, const KRange& range, const ClusteringOptions& options, std::uint64_t seed)
      : network_(network), observations_(network), options_(options), seed_(seed) {
    for (int type = 0; type < observations_.type_count(); ++type) {
      const int fixed = range.fixed.empty() ? 0 : range.fixed[type];
      const int nodes = static_cast<int>(observations_.nodes[type].size());
      lowest_.push_back(fixed != 0 ? fixed : 1);
      highest_.push_back(fixed != 0 ? fixed : std::min(range.largest, nodes));
    }
  }

  KChoice choose() {
    raise_together();
    while (move_one_type()) {
    }
    KChoice choice{best_.communities, candidates_, {}};
    for (KCandidate& candidate : choice.candidates)
      candidate.log_evidence -= candidates_.front().log_evidence;
    return choice;
  }

 private:
  static double merit(const KCandidate& candidate) {
    return candidate.log_evidence -
           strong_evidence * std::accumulate(candidate.communities.begin(), candidate.communities.end(), 0);
  }

  /// Returns whether the candidate is new, within range and the best so far.
  bool attempt(std::vector<int> communities) {
    for (int type = 0; type < communities.size(); ++type) {
      communities[type] = std::clamp(communities[type], lowest_[type], highest_[type]);
    }
    const auto is_same = [&](const KCandidate& candidate) { return candidate.communities == communities; };
    if (std::any_of(candidates_.begin(), candidates_.end(), is_same)) return false;

    candidates_.push_back({communities, log_evidence(communities)});
    if (candidates_.size() > 1 && merit(candidates_.back()) <= merit(best_)) return false;
    best_ = candidates_.back();
    return true;
  }

  double log_evidence(const std::vector<int>& communities) const {
    if (std::all_of(communities.begin(), communities.end(), [](int count) { return count == 1; })) return 0;
    const Problem problem(network_, communities, seed_);
    std::vector<Labels> starts = spectral_starts(problem, options_, Effort::survey).partitions;
    return fit_blockmodel(observations_, communities, std::move(starts), Effort::survey, seed_).log_evidence;
  }

  void raise_together() {
    const int highest = *std::max_element(highest_.begin(), highest_.end());
    for (int count = 1, failures = 0; count <= highest && failures < patience; ++count) {
      failures = attempt(std::vector<int>(highest_.size(), count)) ? 0 : failures + 1;
    }
  }

  bool move_one_type() {
    bool moved = false;
    for (int type = 0; type < highest_.size(); ++type) {
      for (const int step : {-1, 1}) {
        const auto next = [&] {
          std::vector<int> communities = best_.communities;
          communities[type] += step;
          return communities;
        };
        while (attempt(next())) moved = true;
      }
    }
    return moved;
  }

  const Network& network_;
  Observations observations_;
  const ClusteringOptions& options_;
  std::uint64_t seed_;
  std::vector<int> lowest_, highest_;
  std::vector<KCandidate> candidates_;
  KCandidate best_;
};

}  // namespace

KChoice choose_k(const Network& network, const KRange& range, const ClusteringOptions& options,
                 std::uint64_t seed) {
  validate(network);
  if (range.largest < 1)
    throw InputError(fmt::format("the largest K must be at least 1, not {}", range.largest));
  if (!range.fixed.empty() && range.fixed.size() != network.type_count()) {
    throw InputError(
        fmt::format("{} values of K were given for {} node types", range.fixed.size(), network.type_count()));
  }
  KChoice choice = KSearch(network, range, options, seed).choose();
  for (int type = 0; type < choice.communities.size(); ++type) {
    if (choice.communities[type] == range.largest && range.largest > 1 &&
        (range.fixed.empty() || range.fixed[type] == 0)) {
      choice.warnings.push_back(
          fmt::format("the evidence was still growing at K = {}, the largest tried: real networks often have "
                      "communities within "
                      "communities, so look for where its growth slows",
                      range.largest));
      break;
    }
  }
  return choice;
}

}  // namespace hetcov
