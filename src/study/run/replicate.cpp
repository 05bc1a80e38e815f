#include "study/run/replicate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <optional>

#include "core/each.hpp"
#include "core/listener.hpp"
#include "external/user_code.hpp"
#include "methods/bayes/bayes.hpp"
#include "methods/footprint.hpp"
#include "metrics/partition.hpp"
#include "study/results/extension.hpp"
#include "study/results/kept_answer.hpp"
#include "study/results/quantities.hpp"
#include "study/run/trial.hpp"
#include "theory/theory.hpp"

namespace hetcov {
namespace {

// Runs `work`, and returns the reason of its failure.
template <class Work>
std::optional<std::string> failure_of(const Work& work) {
  try {
    work();
    return std::nullopt;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const WorkerUnavailable&) {
    throw;
  } catch (const std::exception& error) {
    return error.what();
  } catch (...) {
    return "it threw something other than a std::exception";
  }
}

struct RecordFiller {
  const std::vector<StoredQuantity>& quantities;
  Record& record;

  void set(std::string_view name, double value, int type = 0) const {
    record.values[find_quantity(quantities, name).position(type)] = value;
  }
  double get(std::string_view name) const {
    return record.values[find_quantity(quantities, name).position()];
  }
  void note_failure(const ConfiguredMeasure& measure, const std::string& cause) const {
    set(measure.label, std::nan(""));
    record.note += (record.note.empty() ? "" : "; ") + measure_failure(measure.label) + cause;
  }
  template <class T>
  void set_each(std::string_view name, const std::vector<T>& by_type) const {
    for (int type = 0; type < by_type.size(); ++type) set(name, by_type[type], type);
  }
};

void store_numbers(const NamedNumbers& numbers, const std::string& prefix, Record& record) {
  for (const auto& [name, value] : numbers) {
    if (is_identifier(name)) continue;
    throw std::runtime_error(
        fmt::format("it returned a number called \"{}\", but a name starts with a letter, and goes on with "
                    "letters, digits and _",
                    storable_text(name)));
  }
  for (const auto& [name, value] : numbers) {
    if (!std::isnan(value)) record.numbers[prefix + name] = value;
  }
}

void apply_measure(const ConfiguredMeasure& measure, const Scored& scored, const RecordFiller& fill) {
  const Metric& metric = measure.metric;
  if (scored.labels.empty() && metric.labels == Metric::LabelUse::needed) return;
  if (metric.score_by_type) {
    const std::vector<double> values = metric.score_by_type(scored);
    if (values.size() != scored.network.type_count())
      throw std::runtime_error("it did not give a value for each node type");
    return fill.set_each(measure.label, values);
  }
  if (!metric.score_named) return fill.set(measure.label, metric.score(scored));
  NamedNumbers numbers = metric.score_named(scored);
  if (const auto own = numbers.extract("")) fill.set(measure.label, own.mapped());
  store_numbers(numbers, measure.label + '.', fill.record);
}

// Computes the config's measures that are unscored. One that fails is left NaN: to fail the record would make
// the other scores depend on it.
void apply_measures(const Study& study, const ConfiguredMethod& configured, Trial& trial,
                    const Labels& labels, const std::function<const NamedArrays&()>& arrays,
                    const RecordFiller& fill) {
  const Record& record = fill.record;
  Scored scored{trial.sample.network,
                trial.truth,
                labels,
                trial.seed,
                {},
                record.numbers,
                arrays,
                trial.order(configured.method),
                [&] { return trial.true_parameters(); }};
  std::erase_if(scored.numbers, [](const auto& named) { return !is_identifier(named.first); });
  if (!std::isnan(fill.get("alpha"))) scored.numbers["alpha"] = fill.get("alpha");
  const ModelWarningListener listener([&](std::string_view warning) {
    if (!record.note.contains(warning))
      fill.record.note.insert(0, fmt::format("{}{}", warning, record.note.empty() ? "" : "; "));
  });
  for (int number = 0; number < study.measures.size(); ++number) {
    const ConfiguredMeasure& measure = study.measures[number];
    if (fill.get(measure.label) != unscored) continue;
    fill.set(measure.label, std::nan(""));
    scored.settings = study.measure_settings_in(trial.cell, number);
    if (const auto failure = failure_of([&] { apply_measure(measure, scored, fill); }))
      fill.note_failure(measure, *failure);
  }
}

std::string kept_of(const MethodAnswer& answer, const std::vector<std::string>& keep) {
  KeptAnswer kept;
  for (const std::string& name : keep) {
    if (name != "labels" && answer.arrays.contains(name)) kept.arrays[name] = answer.arrays.at(name);
  }
  kept.is_whole = kept.arrays.size() == answer.arrays.size();
  const Labels labels = counted_from_one(answer.labels);
  if (!labels.empty())
    kept.arrays["labels"] = {{labels.begin(), labels.end()}, {static_cast<int>(labels.size())}};
  return encode(kept);
}

void describe_network(const Trial& trial, const RecordFiller& fill) {
  int type = 0;
  for (const std::vector<int>& sizes : community_sizes(trial.sample)) {
    const double nodes = std::accumulate(sizes.begin(), sizes.end(), 0.0);
    fill.set("type_size", nodes, type);
    fill.set("chance", 1 - std::ranges::max(sizes) / nodes, type++);
  }
}

void apply_method(const Study& study, const ConfiguredMethod& configured, Trial& trial,
                  const RecordFiller& fill) {
  const MethodAnswer answer = trial.ask(configured);
  store_numbers(answer.numbers, "", fill.record);
  fill.record.note = fmt::format("{}", fmt::join(answer.warnings, "; "));
  if (!study.keep.empty()) fill.record.kept = kept_of(answer, study.keep);
  fill.set("seconds", answer.seconds);
  const Network& network = trial.sample.network;
  if (!answer.labels.empty()) fill.set_each("k_found", groups_by_type(network, answer.labels));
  if (own_quantity(fill.quantities, "k_told") != nullptr) fill.set_each("k_told", answer.told);
  fill.set("alpha", answer.alpha);
  if (answer.alpha_grid.size() > 1) {
    fill.set("alpha_min", answer.alpha_grid.front());
    fill.set("alpha_max", answer.alpha_grid.back());
  }
  if (study.has_own_model()) describe_network(trial, fill);
  for (const ConfiguredMeasure& measure : standard_measures())
    apply_measure(measure, {network, trial.truth, answer.labels, trial.seed}, fill);
  if (study.measures.empty()) return;
  for (const ConfiguredMeasure& measure : study.measures) fill.set(measure.label, unscored);
  apply_measures(
      study, configured, trial, answer.labels, [&]() -> const NamedArrays& { return answer.arrays; }, fill);
}

// The method runs again only if a measure asks for what was not kept.
void score_again(const Study& study, const ConfiguredMethod& configured, Trial& trial,
                 const RecordFiller& fill) {
  if (own_quantity(fill.quantities, "network_hash") != nullptr && !std::isnan(fill.get("network_hash")) &&
      fill.get("network_hash") != trial.hash)
    throw std::runtime_error("the model gave another network than before; does it ignore its seed?");
  std::optional<MethodAnswer> fresh;
  const auto answer = [&]() -> const MethodAnswer& {
    return fresh ? *fresh : fresh.emplace(trial.ask(configured));
  };
  const auto reads_labels = [&](const ConfiguredMeasure& measure) {
    return fill.get(measure.label) == unscored && measure.metric.labels != Metric::LabelUse::never;
  };
  KeptAnswer kept = fill.record.kept.empty() ? KeptAnswer() : decode<KeptAnswer>(fill.record.kept);
  Labels labels;
  if (const auto stored = kept.arrays.extract("labels"))
    labels = each<int>(stored.mapped().values, [](double label) { return label - 1; });
  if (fill.record.kept.empty() && std::ranges::any_of(study.measures, reads_labels)) labels = answer().labels;
  const auto arrays = [&]() -> const NamedArrays& { return kept.is_whole ? kept.arrays : answer().arrays; };
  apply_measures(study, configured, trial, labels, arrays, fill);
}

// The method's own results stand, whatever keeps the new measures from being computed.
void finish_answered(const Study& study, const std::optional<std::string>& failure,
                     const RecordFiller& fill) {
  fill.record.status = Status::done;
  for (const ConfiguredMeasure& measure : study.measures) {
    if (failure && fill.get(measure.label) == unscored) fill.note_failure(measure, *failure);
  }
}

void apply_theory(const ClusteringOptions& options, const Trial& trial, const RecordFiller& fill) {
  const TheoryObserved observed = observe_theory(trial.cell.model, trial.sample, options, trial.seed);
  fill.set("theory_deviation", observed.deviation);
  fill.set("theory_eigenvector_distance", observed.eigenvector_distance);
  fill.set_each("theory_misclustering", observed.misclustering);
}

// Fills in records of one replicate whose tasks share a network: that of the cell, or that at one value.
void run_tasks(const Study& study, const std::vector<StoredQuantity>& layout, std::optional<double> at,
               const std::vector<Record*>& records) {
  const int cell = records.front()->cell;
  std::optional<Cell> varied;
  std::optional<Trial> trial;
  const auto no_network = failure_of([&] {
    if (at) varied = study.boundary->cell_at(cell, *at);
    trial.emplace(study, at ? *varied : study.cells[cell], records.front()->replicate);
  });
  for (Record* record : records) {
    const RecordFiller fill{layout, *record};
    if (at) fill.set("boundary_at", *at);
    const bool is_answered = record->status == Status::answered;
    if (trial && !is_answered && own_quantity(layout, "network_hash") != nullptr)
      fill.set("network_hash", trial->hash);
    const auto failure = no_network ? model_failure + *no_network : failure_of([&] {
      if (record->task == study.theory_task())
        return apply_theory(study.theory_options_in(trial->cell), *trial, fill);
      (is_answered ? score_again : apply_method)(study, study.method_in(trial->cell, record->task), *trial,
                                                 fill);
    });
    if (is_answered) {
      finish_answered(study, failure, fill);
      continue;
    }
    record->status = failure ? Status::failed : Status::done;
    if (failure) record->note = *failure;
  }
}

}  // namespace

std::vector<Record> run_replicate(const Study& study, const Job& job) {
  const std::vector<StoredQuantity> layout = quantities(study);
  const std::vector<double> blank(record_width(layout, study.type_count()),
                                  std::numeric_limits<double>::quiet_NaN());
  std::vector<Record> records;
  records.reserve(study.task_count());
  std::map<std::optional<double>, std::vector<Record*>> by_value;
  for (int task = 0; task < study.task_count(); ++task) {
    const auto listed = std::ranges::find(job.tasks, task);
    if (!study.computes(task) || (!job.tasks.empty() && listed == job.tasks.end())) continue;
    const auto earlier = std::ranges::find(job.earlier, task, &Record::task);
    const bool is_new = earlier == job.earlier.end();
    Record& record = records.emplace_back(
        is_new ? Record{job.cell, job.replicate, task, Status::not_run, "", blank} : *earlier);
    std::optional<double> at;
    if (!job.at.empty())
      at = is_new ? job.at[listed - job.tasks.begin()] : RecordFiller{layout, record}.get("boundary_at");
    by_value[at].push_back(&record);
  }
  for (const auto& [at, sharing] : by_value) run_tasks(study, layout, at, sharing);
  return records;
}

double guessed_seconds(const Study& study, int cell) {
  const Blockmodel& model = study.outline(cell);
  const double n = model.node_count();
  const double columns =
      model.P.rows() + 0.1 * (model.M.cols() + model.noise_covariates + model.columns.size());
  const double beyond_cache = std::max(1.0, std::log10(n) - 2);
  double seconds = 5e-5 + 1e-8 * n * model.mean_degree();
  for (int method = 0; method < study.methods.size(); ++method) {
    if (!study.computes(method)) continue;
    const ClusteringOptions& options = study.method_in(study.cells[cell], method).options;
    const double points = options.alpha ? 1 : options.alpha_points;
    seconds += beyond_cache * n *
               (columns * (points * options.kmeans_starts + 100) * 2e-9 + model.mean_degree() * 5e-8);
    if (options.solver == Solver::dense) seconds += 1e-9 * n * n * n * points;
  }
  return seconds * model.snapshots;
}

double replicate_bytes(const Study& study, int cell) {
  const Blockmodel& model = study.outline(cell);
  double bytes = study.theory ? peak_bytes(model, study.theory_options_in(study.cells[cell])) : 0;
  bool shuffles = false;
  for (int method = 0; method < study.methods.size(); ++method) {
    const ConfiguredMethod& configured = study.method_in(study.cells[cell], method);
    bytes = std::max(bytes, peak_bytes(model, configured.options) +
                                (configured.method.yardstick ? bayes_table_bytes(model) : 0));
    shuffles = shuffles || gets_shuffled_nodes(configured.method);
  }
  return bytes + (shuffles ? 2 * sample_bytes(model) : 0);
}

}  // namespace hetcov
