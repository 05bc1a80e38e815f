#include "likelihood/search/modes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/each.hpp"
#include "core/listener.hpp"
#include "core/parallel.hpp"
#include "likelihood/model/design_effect.hpp"
#include "likelihood/model/layer_data.hpp"
#include "likelihood/search/merge.hpp"
#include "likelihood/search/split.hpp"
#include "likelihood/search/ties.hpp"

namespace hetcov {
namespace {

// A community that is really half of another, or two that have run together, leave more doubt than this.
constexpr double distinct_community = 0.1;
constexpr double same_start = 0.1;  // The share of nodes on which two starts must differ.
constexpr double far_behind = 10 * evidence_noise;
constexpr double cut_exponent = 1.0 / 6;  // Half the ties across count like 12% more evidence.
constexpr double hopeless_share = 0.1, small_gain = 0.01;  // Of the best log Bayes factor.
constexpr int most_batches = 12;
constexpr std::size_t most_modes = 16;

double evidence_of_one_community(const Observations& observations, const Model& model, const Trust& trust) {
  Chain chain(observations,
              {std::vector<int>(observations.type_count(), 1), Labels(observations.node_count())}, model,
              trust, RandomStream(0, "no communities"));
  if (model.degrees == Degrees::modelled) chain.run(2);
  chain.run(1);
  return chain.log_evidence();
}

Mode measured(Chain& chain, const Model& model, int rounds) {
  chain.run(rounds);
  Mode mode{chain.marginals().labels(), model, chain.log_evidence()};
  mode.doubt = chain.marginals().doubt(mode.labels);
  for (const std::vector<double>& doubts : chain.marginals().doubt_by_community(mode.labels))
    mode.weakest_doubt = std::max(mode.weakest_doubt, std::ranges::max(doubts));
  return mode;
}

/// The log Bayes factor for degrees that are uneven towards each type, against even ones.
double degree_evidence(const Observations& observations) {
  if (!observations.layers) return observations.edges.degree_evidence;
  double evidence = observations.layers->lasting_degrees;
  for (const std::vector<Graph>& layer : observations.layers->graphs) {
    for (const Graph& graph : layer) evidence += graph.edges.degree_evidence;
  }
  return evidence;
}

}  // namespace

Modes::Modes(const Observations& observations, std::vector<int> communities, const Trust& trust,
             Effort effort, std::uint64_t seed)
    : observations_(&observations),
      communities_(std::move(communities)),
      trust_(trust),
      schedule_(schedule_for(observations, communities_, effort)),
      seed_(seed) {}

Modes Modes::afresh(const Trust& trust) {
  Modes again(*observations_, communities_, trust, Effort::full, stream().bits());
  again.schedule_ = schedule_;
  if (trust == trust_) again.nulls_ = nulls_;
  return again;
}

Modes Modes::survey(std::vector<int> communities) {
  Modes other(*observations_, std::move(communities), trust_, Effort::survey, stream().bits());
  other.nulls_ = nulls_;
  return other;
}

bool Modes::misfits() const {
  return trust_.least() < 1 ||
         measure_trust(*observations_, communities_, best().labels, best().model).least() < 1;
}

double Modes::null_evidence(Model model) {
  model.mismatch = false;
  if (model.planted()) model.pattern = Pattern::free;
  const auto [place, is_new] = nulls_->try_emplace(model);
  if (is_new) place->second = evidence_of_one_community(*observations_, model, trust_);
  return place->second;
}

Chain Modes::warmed(Partition partition, const Model& model, int rounds, RandomStream& random) const {
  Chain chain(*observations_, std::move(partition), model, trust_, RandomStream(random.bits(), "chain"));
  chain.warm_up(rounds);
  return chain;
}

// Too few communities are doubled until there are enough; the best to split shows only after all have been.
Partition Modes::resized(const Start& start, RandomStream& random) const {
  Partition partition = start.partition;
  while (partition.communities != communities_) {
    std::vector<int> wanted = partition.communities;
    for (int type = 0; type < wanted.size(); ++type)
      wanted[type] *= wanted[type] < communities_[type] ? 2 : 1;
    const bool splits = wanted != partition.communities;
    if (splits)
      partition =
          split(*observations_, partition, wanted, random.below(2) == 0 ? Cut::within : Cut::across, random);
    Chain chain =
        warmed(std::move(partition), start.model, start.is_mode && !splits ? 0 : schedule_.growing, random);
    partition = merged(*observations_, chain, communities_);
  }
  return partition;
}

Modes::Glimpse Modes::glimpse(const Start& start, RandomStream& random) const {
  Chain chain = warmed(resized(start, random), start.model, schedule_.warming, random);
  const bool was_at_rest = chain.is_at_rest();
  const int brief = (schedule_.measuring + 1) / 2;
  const Mode mode = measured(chain, start.model, brief);
  if (mode.weakest_doubt >= distinct_community) return {mode, chain.partition().labels};
  // Where the labels are sure, the priors settle at once and the evidence has little noise.
  return {was_at_rest ? mode : measured(chain, start.model, brief), {}};
}

Mode Modes::settle(const Glimpse& glimpse, RandomStream& random) const {
  Chain chain = warmed({communities_, glimpse.unsettled}, glimpse.mode.model, 0, random);
  chain.run((schedule_.measuring + 1) / 2);
  return measured(chain, glimpse.mode.model, schedule_.measuring);
}

void Modes::compare_with_null(Mode& mode) {
  const Model& model = mode.model;
  mode.bayes_factor = mode.log_evidence - null_evidence(model);
  // Where the degrees are given, the chain's evidence leaves out that of the degrees themselves.
  mode.offset = model.takes_degrees_as_given()
                    ? trust_.edges * degree_evidence(*observations_) - null_evidence({model.degrees})
                    : -null_evidence({Degrees::even});
  // A cut through a cloud of neighbours can have as much evidence as a gap between two clouds. The ties that
  // cross tell them apart.
  if (model.pattern == Pattern::assortative) {
    const Partition partition{communities_, mode.labels};
    const double gain = std::max(mode.bayes_factor + cost_of_labels(*observations_, partition), 0.0);
    mode.offset += gain * (std::pow(crossing(*observations_, partition, model.degrees), -cut_exponent) - 1);
  }
  mode.log_evidence += mode.offset;
}

bool Modes::add(int count, const std::function<Start(int, RandomStream&)>& start_of) {
  std::vector<RandomStream> streams;
  while (streams.size() < count) streams.push_back(stream());
  std::vector<Glimpse> glimpses(count);
  parallel_for(
      count, [&](int index) { glimpses[index] = glimpse(start_of(index, streams[index]), streams[index]); });
  for (Glimpse& own : glimpses) compare_with_null(own.mode);
  std::vector<Mode> found = each(glimpses, &Glimpse::mode);
  // A chain gains most in its first rounds, so one that is still far behind after them is not followed
  // further.
  const Mode* leader = &*std::ranges::max_element(found, {}, &Mode::log_evidence);
  if (!modes_.empty() && best().log_evidence > leader->log_evidence) leader = &best();
  const double hopeless =
      leader->log_evidence - far_behind - hopeless_share * std::max(leader->bayes_factor, 0.0);
  std::vector<int> followed = first_numbers(count);
  std::erase_if(followed, [&](int index) {
    return glimpses[index].unsettled.empty() || found[index].log_evidence < hopeless;
  });
  parallel_for(static_cast<int>(followed.size()),
               [&](int at) { found[followed[at]] = settle(glimpses[followed[at]], streams[followed[at]]); });
  for (const int index : followed) compare_with_null(found[index]);
  for (const Mode& mode : found) {
    double& highest = highest_.try_emplace(mode.model.degrees, mode.log_evidence).first->second;
    highest = std::max(highest, mode.log_evidence);
  }
  const double before = modes_.empty() ? -HUGE_VAL : best().log_evidence;
  std::ranges::move(found, std::back_inserter(modes_));
  std::ranges::stable_sort(modes_, std::greater<>(), &Mode::log_evidence);
  modes_.resize(std::min(modes_.size(), most_modes));
  return best().log_evidence > before + evidence_noise;
}

bool Modes::explore(const std::vector<Start>& starts) {
  return !starts.empty() &&
         add(static_cast<int>(starts.size()), [&](int index, RandomStream&) { return starts[index]; });
}

void Modes::split_and_merge() {
  constexpr std::array cuts = {Cut::within, Cut::across, Cut::random};
  std::vector<int> twice = communities_;
  for (int& count : twice) count *= count > 1 ? 2 : 1;
  for (int batch = 0, failures = 0; batch < most_batches && failures < schedule_.patience && !is_settled();
       ++batch) {
    StageListener::announce(fmt::format("splitting and merging communities, pass {}", batch + 1));
    const std::vector<Start> from = leaders(1 + failures);
    const std::vector<Degrees> degrees = contending_degrees();
    const double before = best().log_evidence;
    const bool improved = add(schedule_.batch, [&](int index, RandomStream& random) {
      const Partition& partition = from[index % from.size()].partition;
      Model model = from[index % from.size()].model;
      if (index % 2 == 1) model.degrees = degrees[random.below(static_cast<int>(degrees.size()))];
      if (model.planted()) model.pattern = Pattern::free;  // Halves of communities are no planted partition.
      const Cut cut = cuts[(batch * schedule_.batch + index) % cuts.size()];
      return Start{split(*observations_, partition, twice, cut, random), model};
    });
    failures = improved ? 0 : failures + 1;
    // Under a model that misfits, small gains never end, and leave the clusters no better.
    if (best().log_evidence < before + small_gain * best().bayes_factor && misfits()) return;
  }
}

// Communities of unequal degree can pass for uneven propensities, and the other way about. So the search goes
// on under every model of the degrees that has not fallen far behind.
std::vector<Degrees> Modes::contending_degrees() const {
  std::vector<Degrees> contending;
  for (const auto& [degrees, highest] : highest_) {
    if (highest > best().log_evidence - far_behind) contending.push_back(degrees);
  }
  return contending;
}

double Modes::distance(const Labels& one, const Labels& other) const {
  return disagreement(observations_->types, communities_, one, other);
}

bool Modes::is_settled() const {
  return best().weakest_doubt < distinct_community && modes_.size() > 1 &&
         distance(best().labels, modes_[1].labels) <= best().doubt + 0.001;
}

std::vector<Start> Modes::leaders(int most) const {
  std::vector<Start> leaders;
  for (const Mode& mode : modes_) {
    const auto is_near = [&](const Start& other) {
      return distance(mode.labels, other.partition.labels) <= mode.doubt;
    };
    if (leaders.size() < most && std::ranges::none_of(leaders, is_near))
      leaders.push_back({{communities_, mode.labels}, mode.model});
  }
  return leaders;
}

double cost_of_labels(const Observations& observations, const Partition& partition) {
  double cost = 0;
  for (int type = 0; type < observations.type_count(); ++type) {
    std::vector<double> sizes(partition.communities[type]);
    for (const int node : observations.nodes[type])
      sizes[partition.labels[node]] += observations.edges.is_lone(node) ? 0 : 1;
    for (const double size : sizes)
      cost += size > 0 ? size * std::log(observations.edges.linked[type] / size) : 0;
  }
  return cost;
}

std::vector<Start> under(const Model& model, const std::vector<Partition>& partitions) {
  return each(partitions, [&](const Partition& partition) { return Start{partition, model}; });
}

std::vector<Start> under_each(const Modes& modes, const std::vector<Partition>& partitions,
                              const std::vector<Degrees>& degrees, Model model) {
  std::vector<Start> starts;
  for (const Partition& partition : partitions) {
    const auto is_near = [&](const Start& other) {
      return partition.communities == modes.communities() &&
             other.partition.communities == modes.communities() &&
             modes.distance(partition.labels, other.partition.labels) < same_start;
    };
    if (starts.size() >= 2 && std::ranges::any_of(starts, is_near)) continue;
    for (const Degrees law : degrees) {
      model.degrees = law;
      starts.push_back({partition, model});
    }
  }
  return starts;
}

std::vector<Degrees> plausible_degrees(const Observations& observations) {
  std::vector<Degrees> plausible = {Degrees::even};
  const auto evidence = [&](Degrees degrees) {
    return evidence_of_one_community(observations, {degrees}, {1, 0, 0});
  };
  if (evidence(Degrees::modelled) > evidence(Degrees::even)) plausible.push_back(Degrees::modelled);
  if ((observations.type_count() > 1 || observations.layers) && degree_evidence(observations) > 0)
    plausible.push_back(Degrees::given);
  return plausible;
}

}  // namespace hetcov
