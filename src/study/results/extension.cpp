#include "study/results/extension.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "core/message.hpp"
#include "core/random.hpp"
#include "study/config/clustering_settings.hpp"
#include "study/config/config.hpp"
#include "study/config/method_settings.hpp"
#include "study/results/kept_answer.hpp"
#include "study/results/quantities.hpp"
#include "study/results/record_pages.hpp"
#include "study/results/revisions.hpp"
#include "study/run/sampling.hpp"

namespace hetcov {
namespace {

using Json = nlohmann::ordered_json;
using Difference = std::optional<std::string>;

Json member(const Json& object, const std::string& key) {
  return object.contains(key) ? object[key] : Json();
}

std::string change(const std::string& path, const Json& before, const Json& after) {
  const auto show = [](const Json& value) { return value.is_null() ? "not set" : value.dump(); };
  return fmt::format("{} was {} and is now {}", path, show(before), show(after));
}

Difference first_difference(const std::string& path, const Json& before, const Json& after) {
  if (before == after) return std::nullopt;
  if (before.is_object() && after.is_object()) {
    for (const Json* side : {&before, &after}) {
      for (const auto& entry : side->items()) {
        const std::string& key = entry.key();
        if (auto found =
                first_difference(fmt::format("{}.{}", path, key), member(before, key), member(after, key)))
          return found;
      }
    }
    return std::nullopt;
  }
  return change(path, before, after);
}

Json without(Json object, const std::vector<std::string>& keys) {
  for (const std::string& key : keys) object.erase(key);
  return object;
}

// What an entry of a filled config says of its source. A longer timeout changes no result that is done.
Json source_of(const Json& entry) {
  Json source = Json::object();
  for (const char* key : {"model", "method", "measure", "python", "r", "command", "source_hash"}) {
    if (entry.contains(key)) source[key] = entry[key];
  }
  return source;
}

Difference source_difference(const std::string& path, const Json& before, const Json& after) {
  if (auto found = first_difference(path, without(source_of(before), {"source_hash"}),
                                    without(source_of(after), {"source_hash"})))
    return found;
  if (source_of(before) == source_of(after)) return std::nullopt;
  return fmt::format("the source of {} has changed", path);
}

// A fit may have moved to another file.
Difference fit_difference(const Json& before, const Json& after) {
  if (before.contains("fit") != after.contains("fit"))
    return change("model.fit", member(before, "fit"), member(after, "fit"));
  if (!before.contains("fit") || before["blockmodel"] == after["blockmodel"]) return std::nullopt;
  return fmt::format("the model of {} is not the one that the study sampled", after["fit"].dump());
}

// The cells of a later study that have the model of an earlier cell, and the settings of all its methods and
// measures.
class CellMatcher {
 public:
  CellMatcher(const Study& earlier, const Study& later, const Discarded& discarded) : earlier_(earlier) {
    for (const ConfiguredMethod& method : earlier.methods) {
      if (!discarded.contains(method.label)) labels_.insert(config_label(method));
    }
    for (const ConfiguredMeasure& measure : earlier.measures) {
      if (!discarded.contains(measure.label)) measures_.insert(measure.label);
    }
    for (int cell = 0; cell < later.cells.size(); ++cell) cells_[key(later, cell)].push_back(cell);
  }

  const std::vector<int>& matches(int earlier_cell) { return cells_[key(earlier_, earlier_cell)]; }

  std::optional<int> with_same_model(int earlier_cell) {
    const auto found = cells_.lower_bound({key(earlier_, earlier_cell).first, 0});
    for (auto at = found; at != cells_.end() && at->first.first == key(earlier_, earlier_cell).first; ++at) {
      if (!at->second.empty()) return at->second.front();
    }
    return std::nullopt;
  }

  /// By label; with the theory, its settings are under "".
  Json settings(const Study& study, int cell) const {
    Json all = Json::object();
    for (const std::string& label : labels_) {
      const auto method = find_current(study, label);
      if (method) all[label] = settings_json(study.method_in(study.cells[cell], *method));
    }
    for (int measure = 0; measure < study.measures.size(); ++measure) {
      const std::string& label = study.measures[measure].label;
      if (measures_.contains(label))
        all["measures." + label] = Json::parse(study.measure_settings_in(study.cells[cell], measure).json());
    }
    if (study.theory)
      all[""] = Json::parse(clustering_options_json(study.theory_options_in(study.cells[cell])));
    return all;
  }

 private:
  std::pair<std::uint64_t, int> key(const Study& study, int cell) {
    std::uint64_t model = model_hash(study.cells[cell]);
    if (const auto& rule = study.boundary)
      model =
          mix_seed(model_hash(rule->cell_at(cell, rule->from)), model_hash(rule->cell_at(cell, rule->to)));
    const auto [known, is_new] = numbers_by_place_.try_emplace({&study, study.cells[cell].settings.get()});
    if (is_new)
      known->second =
          numbers_.try_emplace(canonical_json(settings(study, cell)), numbers_.size()).first->second;
    return {model, known->second};
  }

  const Study& earlier_;
  std::set<std::string> labels_, measures_;
  std::map<std::string, int> numbers_;  ///< Of the distinct settings.
  std::map<std::pair<const Study*, const CellSettings*>, int> numbers_by_place_;
  std::map<std::pair<std::uint64_t, int>, std::vector<int>> cells_;
};

// Blames the model if a value that the new sweep leaves alone has changed.
Difference model_difference(const Study& earlier, int cell, const Study& later) {
  const Json config = Json::parse(earlier.config);
  const auto as_given = [](const std::string&, const Setting&) { return Sweepable{&Setting::json, true}; };
  const Json swept = Sweep(Setting::parse(config["sweep"].dump(), "sweep"), as_given).values(cell);
  Json before = config["model"], after = Json::parse(later.config)["model"];
  for (const auto& [name, value] : swept.items()) {
    const bool is_parameter =
        earlier.has_own_model() || before.contains("fit") || member(before, "parameters").contains(name);
    if (!name.contains('.')) (is_parameter ? before["parameters"] : before)[name] = value;
  }
  for (Json* model : {&before, &after}) {
    *model = without(without(*model, later.swept), {"timeout", "fit"});
    if (model->contains("parameters")) (*model)["parameters"] = without((*model)["parameters"], later.swept);
  }
  return first_difference("model", before, after);
}

// Each label that differs, with its first difference.
using Changes = std::vector<std::pair<std::string, std::string>>;

Difference with_redo_hint(const Changes& changes) {
  if (changes.empty()) return std::nullopt;
  std::string causes, redone;
  for (const auto& [label, cause] : changes) {
    causes += cause + "; ";
    redone += ' ' + mention_option("redo", label);
  }
  return fmt::format("{}pass{} to discard those results alone", causes, redone);
}

Difference why_cell_is_lost(const Study& earlier, int cell, const Study& later, CellMatcher& matcher) {
  std::string lost = "the sweep no longer has " + describe_cell(earlier, cell);
  const auto twin = matcher.with_same_model(cell);
  if (!twin) return model_difference(earlier, cell, later).value_or(lost);
  if (later.cells[*twin].settings && earlier.cells[cell].settings && later.swept == earlier.swept &&
      Json::parse(earlier.config)["sweep"] != Json::parse(later.config)["sweep"]) {
    return lost;
  }
  const Json before = matcher.settings(earlier, cell), after = matcher.settings(later, *twin);
  Changes changes;
  for (const ConfiguredMethod& method : earlier.methods) {
    const std::string& label = config_label(method);
    if (auto found = first_difference("methods." + label, member(before, label), member(after, label)))
      changes.emplace_back(method.label,
                           method.retired() ? method.label + " has the old settings too" : *found);
  }
  if (auto found = first_difference("clustering", member(before, ""), member(after, "")))
    return changes.empty() ? found : changes.front().second;
  return with_redo_hint(changes).value_or(lost);
}

Changes changed_methods(const Study& earlier, const Json& before, const Study& later, const Json& after,
                        const Discarded& discarded) {
  Changes changes;
  for (std::size_t method = 0; method < earlier.methods.size(); ++method) {
    const ConfiguredMethod& old = earlier.methods[method];
    if (discarded.contains(old.label)) continue;
    const std::string& label = config_label(old);
    const auto now = find_current(later, label);
    Difference found =
        now ? source_difference("methods." + label, before["methods"][method], after["methods"][*now])
            : "methods no longer has " + old.label;
    if (!found && !old.retired() && !std::ranges::includes(earlier.keep, later.keep))
      found = fmt::format("keep asks for more of the answers of {} than was kept", label);
    if (found) changes.emplace_back(old.label, *found);
  }
  return changes;
}

Changes changed_measures(const Study& earlier, const Json& before, const Study& later, const Json& after,
                         const Discarded& discarded) {
  std::map<std::string, std::pair<Json, Json>> entries;
  for (const Json& entry : member(before, "measures")) entries[entry["label"]].first = entry;
  for (const Json& entry : member(after, "measures")) entries[entry["label"]].second = entry;
  Changes changes;
  for (const auto& [label, both] : entries) {
    if (std::ranges::contains(standard_measures(), label, &ConfiguredMeasure::label)) continue;
    const auto& [old, now] = both;
    if (old.is_null() && can_score_again(earlier, later, label)) continue;
    Difference found = old.is_null()
                           ? "the measure " + label +
                                 " is new, and needs the methods to run again, as their answers were not kept"
                       : now.is_null() ? "measures no longer has " + label
                                       : source_difference("measures." + label, old, now);
    if (!found)
      found = first_difference("measures." + label, without(old, {"timeout", "better"}),
                               without(now, {"timeout", "better"}));
    if (found && !discarded.contains(label)) changes.emplace_back(label, *found);
  }
  return changes;
}

bool asks_no_less(const ReplicateRule& before, const ReplicateRule& after) {
  if (after.min >= before.max) return true;
  return after.min >= before.min && after.max >= before.max && after.target_se > 0 &&
         after.target_se <= before.target_se && after.measure == before.measure;
}

Difference boundary_difference(const Study& earlier, Json before, const Study& later, const Json& after) {
  if (earlier.boundary && later.boundary && earlier.boundary->whole == later.boundary->whole) {
    if (later.boundary->tolerance < earlier.boundary->tolerance) before["tolerance"] = after["tolerance"];
    if (later.boundary->max_replicates > earlier.boundary->max_replicates)
      before["max_replicates"] = after["max_replicates"];
  }
  return first_difference("boundary", before, after);
}

// For each value of an earlier record that is kept, its place in a later one.
std::vector<std::pair<int, int>> kept_positions(const Results& from, const Results& to, int types,
                                                const Discarded& discarded) {
  std::vector<std::pair<int, int>> positions;
  for (const StoredQuantity& old : from.quantities()) {
    if (!old.key.empty()) continue;
    if (old.first >= Record::width(types) && old.kind == StoredQuantity::Kind::measure &&
        discarded.contains(old.name))
      continue;
    if (old.kind != StoredQuantity::Kind::measure && own_quantity(to.quantities(), old.name) == nullptr)
      continue;
    for (int type = 0; type < (old.per_type() ? types : 1); ++type)
      positions.emplace_back(old.position(type), to.quantity(old.name).position(type));
  }
  return positions;
}

// Takes out what a discarded measure left in the record, beside its value.
void forget_measure(const std::string& label, Record& record) {
  std::erase_if(record.numbers, [&](const auto& number) { return number.first.starts_with(label + '.'); });
  std::string note = "; " + record.note;
  const std::size_t start = note.find("; " + measure_failure(label));
  if (start == std::string::npos) return;
  note.erase(start, note.find("; the measure ", start + 1) - start);
  record.note = note.erase(0, 2);
}

// Nothing is computed for a retired method, so it does without.
void leave_to_score(const Study& study, const std::vector<int>& positions, Record& record) {
  if (study.computes(record.task)) {
    for (const int position : positions) record.values[position] = unscored;
    if (!positions.empty()) record.status = Status::answered;
  } else if (std::exchange(record.status, Status::done) == Status::answered) {
    std::ranges::replace(record.values, unscored, std::nan(""));
  }
}

}  // namespace

std::string measure_failure(const std::string& label) {
  return fmt::format("the measure {} failed: ", label);
}

bool can_score_again(const Study& earlier, const Study& later, const std::string& label) {
  const auto measure = std::ranges::find(later.measures, label, &ConfiguredMeasure::label);
  if (measure == later.measures.end()) return true;
  // The values that a search tried follow from its measure.
  if (later.boundary && (later.boundary->measure + '_').starts_with(label + '_')) return false;
  return !earlier.keep.empty() || measure->metric.labels == Metric::LabelUse::never;
}

bool adopt_model_source(Study& earlier, const Study& later) {
  Json config = Json::parse(earlier.config);
  const Json before = source_of(config["model"]), after = source_of(Json::parse(later.config)["model"]);
  if (before == after || without(before, {"source_hash"}) != without(after, {"source_hash"})) return false;
  config["model"]["source_hash"] = after["source_hash"];
  earlier.config = config.dump();
  return true;
}

std::optional<std::string> conflict(const Study& earlier, const Study& later, const Discarded& discarded) {
  if (earlier.config == later.config) return std::nullopt;
  const Json before = Json::parse(earlier.config);
  const Json after = Json::parse(later.config);
  for (const char* key : {"name", "seed", "theory"}) {
    if (before[key] != after[key]) return change(key, before[key], after[key]);
  }
  if (auto found = boundary_difference(earlier, member(before, "boundary"), later, member(after, "boundary")))
    return found;
  if (auto found = fit_difference(before["model"], after["model"])) return found;
  if (auto found = source_difference("model", before["model"], after["model"])) return found;
  for (const std::string key : {"revision", "node_types"}) {
    if (auto found =
            first_difference("model." + key, member(before["model"], key), member(after["model"], key)))
      return found;
  }
  Changes changes = changed_methods(earlier, before, later, after, discarded);
  std::ranges::move(changed_measures(earlier, before, later, after, discarded), std::back_inserter(changes));
  if (!changes.empty()) return with_redo_hint(changes);
  CellMatcher matcher(earlier, later, discarded);
  for (int cell = 0; cell < earlier.cells.size(); ++cell) {
    if (matcher.matches(cell).empty()) return why_cell_is_lost(earlier, cell, later, matcher);
  }
  if (later.boundary || asks_no_less(earlier.replicates, later.replicates)) return std::nullopt;
  return change("replicates", before["replicates"], after["replicates"]);
}

void carry_over(const Study& earlier, const Results& from, const Study& later, Results& to,
                const Discarded& discarded) {
  if (earlier.config == later.config && discarded.empty() && to.pages().record_count() == 0) {
    to = from;  // Shares the pages that are on disk.
    return;
  }
  std::vector<std::optional<int>> tasks(earlier.task_count(), later.theory_task());
  for (std::size_t method = 0; method < earlier.methods.size(); ++method) {
    const ConfiguredMethod& old = earlier.methods[method];
    tasks[method] = discarded.contains(old.label) ? std::nullopt : find_revision(later, old);
  }
  const auto positions = kept_positions(from, to, later.type_count(), discarded);
  const std::vector<double> blank(to.pages().width(), std::nan(""));
  std::vector<int> unscored_positions;
  for (const ConfiguredMeasure& measure : later.measures) {
    if (discarded.contains(measure.label) ||
        !std::ranges::contains(earlier.measures, measure.label, &ConfiguredMeasure::label))
      unscored_positions.push_back(to.quantity(measure.label).position());
  }
  CellMatcher matcher(earlier, later, discarded);
  for (int cell = 0; cell < earlier.cells.size(); ++cell) {
    const std::vector<int>& targets = matcher.matches(cell);
    for (int replicate = 0; replicate < from.replicates(cell); ++replicate) {
      for (int task = 0; task < earlier.task_count(); ++task) {
        if (!tasks[task] || from.status(cell, task, replicate) == Status::not_run) continue;
        Record record = from.record(cell, task, replicate);
        const std::vector<double> values = std::exchange(record.values, blank);
        for (const auto& [old, now] : positions) record.values[now] = values[old];
        record.task = *tasks[task];
        for (const std::string& label : discarded) forget_measure(label, record);
        if (record.status != Status::failed && record.task != later.theory_task())
          leave_to_score(later, unscored_positions, record);
        for (const int target : targets) {
          record.cell = target;
          to.add(record);
        }
      }
    }
  }
}

}  // namespace hetcov
