// A short heat runs a chain from every start. If its leaders agree and have little doubt, the best is sampled
// and that is all. Otherwise a final sets them against annealed copies of themselves, and the chains that are
// not clearly beaten are pooled. So the effort follows the doubt in the data.
#include "methods/likelihood/search.hpp"

#include <algorithm>
#include <cmath>

#include "methods/likelihood/race.hpp"
#include "methods/likelihood/reseed.hpp"
#include "methods/likelihood/text_starts.hpp"

namespace hetcov {
namespace {

// Rounds of each stage for a network of the paper's size. A larger one gets fewer.
constexpr int decided_rounds = 12, annealing_rounds = 10, racing_rounds = 8, stretch_rounds = 8;
// Colder than the posterior, a chain lets a faint pattern grow faster than it would by diffusion.
constexpr double chilled = 1.5;
// Above this expected error the final is played again, at most twice.
constexpr double much_doubt = 0.15;

std::vector<EdgeModel> plausible_edge_models(const EdgeData& edges) {
  if (edges.degree_evidence > 3) return {EdgeModel::degree_corrected, EdgeModel::bernoulli};
  return {EdgeModel::bernoulli};
}

/// Whether some type's columns might settle a node's label alone. A few 0/1 columns cannot.
bool has_sharp_columns(const Observations& observations) {
  for (const CovariateData& data : observations.covariates) {
    for (const ColumnData& columns : data.columns) {
      if (columns.law == Law::normal || columns.count() > 5) return true;
    }
  }
  return false;
}

void settle(Chain& chain) {
  for (int round = 0; round < 2; ++round) chain.wander(chilled);
}

// Heats the chain until its labels begin to melt, and cools it slowly through that range.
void anneal(Chain& chain, int rounds) {
  double coldness = 1;
  while (chain.wander(coldness) < 0.3 && coldness > 1e-3) coldness *= 0.7;
  const double step = std::pow(2.5, 1.0 / rounds);
  for (int round = 0; round < rounds; ++round) chain.wander(coldness = std::min(coldness * step, chilled));
  while (coldness < 1) chain.wander(coldness = std::min(coldness * 2, 1.0));
}

class Search {
 public:
  Search(const Observations& observations, const std::vector<int>& communities, Effort effort,
         std::uint64_t seed)
      : observations_(observations), communities_(communities), seed_(seed) {
    // A large network averages the sampler's noise over its nodes, and its modes lie further apart.
    double size = observations.node_count() + observations.edges.adjacency->entries() / 8.0;
    for (const CovariateData& data : observations.covariates) {
      for (const CellRows& bag : data.bags) size += bag.cells.size() / 8.0;
      for (const ColumnData& columns : data.columns) size += columns.rows.cells.size() / 8.0;
    }
    pace_ = std::clamp(std::sqrt(1e4 / size), 0.125, 1.0) / (effort == Effort::survey ? 3 : 1);
    width_ = size > 1e6 || effort == Effort::survey ? 2 : 4;
  }

  Fit fit(std::vector<Labels> starts) {
    const std::vector<Labels> from_text = text_starts(observations_, communities_, seed_);
    starts.insert(starts.begin(), from_text.begin(), from_text.end());
    Race race = heat(distinct(std::move(starts)));
    tempering_ = Tempering(observations_, communities_, race.leader().marginals().labels());
    if (is_decided(race)) {
      race.keep_contenders(1);
      return sample(race, 1, rounds(decided_rounds));
    }
    race = play_final(std::move(race), from_text);
    for (int again = 0; again < 2 && race.leader().marginals().doubt() > much_doubt; ++again) rematch(race);
    for (int attempt = 0; attempt < 3 && reseed(race, attempt); ++attempt) {
    }
    return sample(race, tempering_.applies() ? 2 : 4, rounds(stretch_rounds));
  }

 private:
  int rounds(int at_full_pace) const {
    return std::max(2, static_cast<int>(std::lround(pace_ * at_full_pace)));
  }
  int finalists() const { return tempering_.applies() ? 2 * width_ : 3; }
  double distance(const Labels& one, const Labels& other) const {
    return disagreement(observations_.nodes, communities_, one, other);
  }

  /// The starts that differ from all earlier ones on a tenth of the nodes, thinned evenly if they are many.
  std::vector<Labels> distinct(std::vector<Labels> starts) const {
    std::vector<Labels> kept;
    for (Labels& start : starts) {
      const auto is_near = [&](const Labels& other) { return distance(start, other) < 0.1; };
      if (std::none_of(kept.begin(), kept.end(), is_near)) kept.push_back(std::move(start));
    }
    for (int index = 1; kept.size() > 2 * width_; index = 1 + index % (static_cast<int>(kept.size()) - 1)) {
      kept.erase(kept.begin() + index);
    }
    return kept;
  }

  Race heat(const std::vector<Labels>& starts) const {
    std::vector<Entrant> entrants;
    for (const EdgeModel model : plausible_edge_models(observations_.edges)) {
      for (const Labels& start : starts) entrants.push_back({start, {model}, settle});
      if (has_sharp_columns(observations_)) entrants.push_back({starts.front(), {model, true}, settle});
    }
    Race race(observations_, communities_, Tempering(), mix_seed(seed_, 1));
    race.enter(std::move(entrants));
    race.run(2);
    return race;
  }

  // Small networks and real ones have many modes. A community split in two adds about 1/K to the doubt.
  bool is_decided(const Race& heat) const {
    const bool is_plain = !tempering_.applies() && observations_.edges.weights.empty() &&
                          heat.leader().variant().edges == EdgeModel::bernoulli;
    const int most_communities = *std::max_element(communities_.begin(), communities_.end());
    const Marginals& best = heat.leader().marginals();
    if (!is_plain || observations_.node_count() <= 100 || best.doubt() > 0.15 / std::max(most_communities, 3))
      return false;
    return heat.chains().size() == 1 ||
           distance(best.labels(), heat.chains()[1].marginals().labels()) < 2 * best.doubt() + 0.02;
  }

  Race play_final(Race heat, const std::vector<Labels>& from_text) const {
    const Variant best = heat.leader().variant();
    const auto annealing = [count = rounds(annealing_rounds)](Chain& chain) { anneal(chain, count); };
    std::vector<Entrant> entrants;
    for (const Labels& start : from_text) entrants.push_back({start, best, settle});
    const int leaders = from_text.empty() ? width_ : width_ / 2;
    for (int rank = 0; rank < leaders; ++rank) {
      const Chain& chain = heat.chains()[rank % heat.chains().size()];
      entrants.push_back({chain.labels(), tempering_.applies() ? best : chain.variant(), settle});
      entrants.push_back({chain.labels(), best, annealing});
    }
    heat = Race(observations_, communities_, tempering_, mix_seed(seed_, 2));
    heat.enter(std::move(entrants));
    heat.run(rounds(racing_rounds));
    heat.keep_contenders(finalists());
    return heat;
  }

  // Much doubt can mean that two communities were tied into one before they had drawn apart. Copies of the
  // leaders, with their ties undone, get more time.
  void rematch(Race& race) const {
    const auto annealing = [count = rounds(2 * annealing_rounds)](Chain& chain) { anneal(chain, count); };
    std::vector<Entrant> entrants;
    for (int rank = 0; rank < width_; ++rank) {
      const Chain& chain = race.chains()[rank % race.chains().size()];
      entrants.push_back({chain.labels(), chain.variant(), annealing});
    }
    race.enter(std::move(entrants));
    race.run(rounds(racing_rounds));
    race.keep_contenders(finalists());
  }

  /// Returns whether that led to a clearly better mode.
  bool reseed(Race& race, int attempt) const {
    const auto growing = [count = rounds(annealing_rounds)](Chain& chain) {
      for (int round = 0; round < count; ++round) chain.wander(chilled);
    };
    RandomStream random(seed_, "reseed", attempt);
    std::vector<Entrant> entrants;
    for (int rank = 0; rank < width_ / 2; ++rank) {
      if (auto start = reseeded(observations_.nodes, communities_, race.leader().marginals(), rank, random)) {
        entrants.push_back({std::move(*start), race.leader().variant(), growing});
      }
    }
    if (entrants.empty()) return false;
    const double before = race.leader().log_evidence();
    race.enter(std::move(entrants));
    race.run(rounds(racing_rounds));
    race.keep_contenders(finalists());
    return race.leader().log_evidence() > before + evidence_noise;
  }

  // Communities can swap numbers in a long run, so it is cut into stretches that are matched before pooling.
  Fit sample(Race& race, int stretches, int rounds_each) const {
    Fit fit{Marginals(observations_.nodes, communities_), -evidence_without_communities()};
    for (int stretch = 0; stretch < stretches; ++stretch) {
      race.run(rounds_each);
      for (const Chain& chain : race.chains()) {
        if (race.contends(chain)) fit.marginals.pool(chain.marginals());
      }
      fit.log_evidence += race.leader().log_evidence() / stretches;
    }
    return fit;
  }

  double evidence_without_communities() const {
    double best = -HUGE_VAL;
    for (const EdgeModel model : plausible_edge_models(observations_.edges)) {
      Chain chain(observations_, std::vector<int>(communities_.size(), 1), Labels(observations_.node_count()),
                  {model}, tempering_, RandomStream(seed_, "no communities"));
      chain.run(2);
      best = std::max(best, chain.log_evidence());
    }
    return best;
  }

  const Observations& observations_;
  const std::vector<int>& communities_;
  std::uint64_t seed_;
  Tempering tempering_;
  double pace_ = 1;  ///< The factor on every number of rounds.
  int width_ = 1;    ///< The leaders of the heat that go on to the final.
};

}  // namespace

Fit fit_blockmodel(const Observations& observations, const std::vector<int>& communities,
                   std::vector<Labels> starts, Effort effort, std::uint64_t seed) {
  return Search(observations, communities, effort, seed).fit(std::move(starts));
}

}  // namespace hetcov
