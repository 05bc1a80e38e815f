// A simulation study: a sweep of models, each sampled many times and clustered by every method.
// A result depends on the seed, its cell's model, its replicate number and its method's settings, and on
// nothing else. Cells, replicates, methods and node types count from 0. Needs neither MPI nor HDF5.
//
//     const Study study = parse_study(R"({"sweep": {"r3": [0.1, 0.2]}})");
//     const Results results = run_study(study);
//     const Estimate error = results.estimate(results.quantity("misclustering"), /*cell=*/1, /*method=*/0);
#pragma once

#include <cstdint>
#include <functional>
#include <hetcov/methods/method.hpp>
#include <hetcov/metrics/metric.hpp>
#include <hetcov/model/network_model.hpp>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace hetcov {

/// A method with its settings, under the label that results carry.
struct ConfiguredMethod {
  std::string label;
  Method method;
  ClusteringOptions options;
  /// Set where a study only keeps the results of another revision: the label that they had.
  std::string retired_from = {};
  /// The K that it is told: empty for the model's; else one for all types or for each, with 0 for "auto".
  std::vector<int> K = {};
  Parameters settings = {};  ///< For Method::cluster_with.

  bool retired() const { return !retired_from.empty(); }
};

struct ConfiguredModel {
  NetworkModel model;
  /// Set for any model but a blockmodel: one of about its size, for estimates of time and memory alone.
  std::optional<Blockmodel> outline;
};

struct ConfiguredMeasure {
  std::string label;
  Metric metric;
  Parameters settings = {};
};

struct ReplicateRule {
  int min = 50;
  int max = 50;
  double target_se = 0;                   ///< 0 for a fixed count, where min equals max.
  std::string measure = "misclustering";  ///< Whose standard errors must reach the target.
};

/// What a sweep of methods' and measures' settings makes of them in some cells.
struct CellSettings {
  std::vector<ConfiguredMethod> methods;
  ClusteringOptions theory_options;
  std::vector<Parameters> measures = {};
};

struct Cell {
  std::vector<double> values;           ///< One for each of Study::swept; NaN where it is no number.
  Blockmodel model;                     ///< Empty under any other model.
  std::vector<std::string> words = {};  ///< Beside each NaN of `values`, the word or the JSON.
  Parameters parameters = {};           ///< Of any other model.
  std::shared_ptr<const CellSettings> settings = nullptr;  ///< Null where no setting is swept.
  /// Set under a fit, whose laws are too large for every cell to hold. `model` is then an outline, without
  /// the variables and with the words summed in one column.
  std::function<Blockmodel()> whole_model = nullptr;

  Blockmodel blockmodel() const { return whole_model ? whole_model() : model; }
};

/// A search, in each cell and for each method, for the value at which a measure's mean crosses a level.
struct BoundaryRule {
  std::string vary;  ///< A name, or several with commas between, which all take the value.
  double from = 0, to = 1;
  double level = 0.1;
  double tolerance = 0.01;  ///< The search ends when its 95% interval reaches no further from the estimate.
  int max_replicates = 5000;
  int node_type = -1;  ///< −1 for the mean over the types.
  bool whole = false;  ///< Whether only whole numbers are tried.
  std::function<Cell(int cell, double value)> cell_at = nullptr;
  std::string measure = "misclustering";
};

struct Study {
  std::string name = "study";
  std::uint64_t seed = 1;
  ReplicateRule replicates;
  std::vector<std::string> swept;  ///< The names of the parameters that vary.
  std::vector<Cell> cells;         ///< At least one. All have the same number of node types.
  std::vector<ConfiguredMethod> methods;
  bool theory = false;
  ClusteringOptions theory_options;
  std::string config;  ///< The JSON that this came from, with defaults filled in and ranges written out.
  ConfiguredModel model = {};
  std::vector<ConfiguredMeasure> measures = {};  ///< Beyond misclustering, ARI and NMI.
  std::optional<BoundaryRule> boundary = {};
  std::vector<std::string> keep = {};      ///< Of each answer: "labels", and any of its arrays.
  std::vector<std::string> packages = {};  ///< That users' code imported, as in "numpy 2.1.0".

  bool has_own_model() const { return model.outline.has_value(); }
  /// The cell's blockmodel, or the outline of another model.
  const Blockmodel& outline(int cell) const { return has_own_model() ? *model.outline : cells[cell].model; }
  int type_count() const { return static_cast<int>(outline(0).sizes.size()); }
  /// Whether the results so far decide how many replicates a cell needs.
  bool is_sequential() const { return replicates.target_se > 0 || boundary; }

  /// What is done with each network: the methods, and then, with `theory`, the theorems' quantities.
  int task_count() const { return theory_task() + (theory ? 1 : 0); }
  int theory_task() const { return static_cast<int>(methods.size()); }
  bool computes(int task) const { return task == theory_task() || !methods[task].retired(); }
  const ConfiguredMethod& method_in(const Cell& cell, int method) const {
    return cell.settings && computes(method) ? cell.settings->methods[method] : methods[method];
  }
  const Parameters& measure_settings_in(const Cell& cell, int measure) const {
    return cell.settings ? cell.settings->measures[measure] : measures[measure].settings;
  }
  const ClusteringOptions& theory_options_in(const Cell& cell) const {
    return cell.settings ? cell.settings->theory_options : theory_options;
  }
};

/// The models that come with hetcov. The first is "blockmodel", whose parameters are the keys of a config's
/// "model". A row that is appended under one of the other names takes that one's place.
std::vector<NetworkModel> builtin_models();

/// Reads a config (docs/configs.md) and checks every cell. Throws InputError, naming the key and the cause.
/// Starts the Python, R or commands that the config names, whose paths are relative to the working folder.
Study parse_study(std::string_view json, const std::vector<Method>& methods = builtin_methods());
Study parse_study(std::string_view json, const std::vector<Method>& methods,
                  const std::vector<NetworkModel>& models,
                  const std::vector<Metric>& measures = builtin_metrics());

/// The network of one replicate. Throws what the model throws.
Sample sample_replicate(const Study& study, const Cell& cell, int replicate);

/// `answered`: done, but for measures that were added since. Those are infinite until a run computes them.
enum class Status : std::int8_t { not_run, done, failed, answered };

/// A number that each record of a study holds, or one for each node type. Files give it a dataset.
struct StoredQuantity {
  enum class Kind { measure, of_method, of_theory, returned };
  std::string name;
  std::string description;
  Kind kind = Kind::measure;
  int first = 0;   ///< Its place among a record's values,
  int stride = 0;  ///< and the step to that of the next node type; 0 if it has one value.
  /// Set for one that the config does not foretell: its name among a record's `numbers`.
  std::string key = {};
  Better better = Better::neither;
  std::optional<bool> is_proportion = false;  ///< Unless set, its values tell.

  bool per_type() const { return stride > 0; }
  int position(int type = 0) const { return first + stride * type; }
};

/// The measures, in the order of the config, and then the rest.
std::vector<StoredQuantity> quantities(const Study& study);

/// Shorthands for the quantities of these names, which have the same places in every study.
enum class Measure {
  // Of a method, for each node type:
  misclustering,
  ari,
  nmi,
  // Of a method:
  alpha,
  alpha_min,
  alpha_max,
  seconds,
  // Of the theory task; the first for each node type:
  theory_misclustering,
  theory_deviation,
  theory_eigenvector_distance,
};

/// What one task made of one network.
struct Record {
  int cell = 0;
  int replicate = 0;
  int task = 0;
  Status status = Status::not_run;
  std::string note;            ///< The reason of a failure, or the warnings of a task that is done.
  std::vector<double> values;  ///< Each quantity at its position; NaN where there is none.
  NamedNumbers numbers = {};   ///< NAME of those that the method returned, and LABEL.NAME of a measure's.
  std::string kept = {};       ///< The answer, encoded, if the study keeps it.

  /// Of the values that Measure names, which come first.
  static int width(int types) { return 4 + 3 * types; }
  static int position(Measure measure, int type = 0);
};

/// A mean over the replicates that are done, with its Monte Carlo standard error. NaN if there are too few.
struct Estimate {
  int replicates = 0;
  double mean = 0;
  double standard_error = 0;
};

/// Where a method's mean crosses the level of a BoundaryRule.
struct Boundary {
  enum class Outcome : std::int8_t { searching, found, stays_above, stays_below, hit_max, failed };
  Outcome outcome = Outcome::searching;
  int replicates = 0;  ///< That the search needs, as far as is known.
  /// The estimate and its 95% interval; NaN unless the error has been seen on both sides of the level.
  double value = std::numeric_limits<double>::quiet_NaN(), low = value, high = value;
};

class RecordPages;

/// The records of a study, packed.
class Results {
 public:
  explicit Results(const Study& study);
  Results(const Results& other);
  Results(Results&& other) noexcept;
  Results& operator=(const Results& other);
  Results& operator=(Results&& other) noexcept;
  ~Results();

  /// Keeps the first record of each task. Throws std::out_of_range for one that cannot be of this study.
  /// A record may end after the values that Measure names.
  void add(const Record& record);

  /// One more than the highest replicate of this cell that has a record.
  int replicates(int cell) const;
  Status status(int cell, int task, int replicate) const;
  const std::string& note(int cell, int task, int replicate) const;
  /// Those of the study, and then the records' `numbers` as they first came.
  const std::vector<StoredQuantity>& quantities() const { return quantities_; }
  /// Such as "misclustering", "k_found" or a measure's label. Throws std::out_of_range if there is none.
  const StoredQuantity& quantity(std::string_view name) const;
  /// NaN where there is no result.
  double value(const StoredQuantity& quantity, int cell, int task, int replicate, int type = 0) const;
  double value(Measure measure, int cell, int task, int replicate, int type = 0) const;
  Record record(int cell, int task, int replicate) const;
  /// The record's `kept`.
  std::string kept(int cell, int task, int replicate) const;
  /// Over all replicates, or over the first `limit`. Those at which the quantity is NaN are left out.
  Estimate estimate(const StoredQuantity& quantity, int cell, int task, int type = 0, int limit = -1) const;
  /// Leaves none out, so one NaN makes the mean NaN.
  Estimate estimate_or_nan(Measure measure, int cell, int task, int type = 0, int limit = -1) const;
  /// The name of `estimate_or_nan` in 1.0 and 1.1.
  Estimate estimate(Measure measure, int cell, int task, int type = 0, int limit = -1) const {
    return estimate_or_nan(measure, cell, task, type, limit);
  }

  /// For hetcov's own use.
  RecordPages& pages() { return *pages_; }
  const RecordPages& pages() const { return *pages_; }

 private:
  double value_at(int position, int cell, int task, int replicate) const;
  Estimate estimate_at(int position, bool skip_nan, int cell, int task, int limit) const;

  int position_of(const std::string& key);

  std::vector<StoredQuantity> quantities_;
  int types_;
  std::vector<std::string> taken_names_;
  std::map<std::string, int> positions_;  ///< Of the records' `numbers`, and under "" of where `kept` lies.
  std::unique_ptr<RecordPages> pages_;
  std::vector<std::string> notes_ = {""};
  std::unordered_map<std::string, int> note_numbers_;
};

/// What the search of a study with a `boundary` has found so far.
Boundary find_boundary(const Study& study, const Results& results, int cell, int method);

/// Runs the whole sweep on the caller's OpenMP threads. A method that throws is recorded as failed.
Results run_study(const Study& study);

}  // namespace hetcov
