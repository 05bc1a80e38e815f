#include "study/config/config.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <hetcov/core/error.hpp>
#include <nlohmann/json.hpp>
#include <set>

#include "core/each.hpp"
#include "core/listener.hpp"
#include "study/boundary/boundary_search.hpp"
#include "study/boundary/boundary_settings.hpp"
#include "study/config/clustering_settings.hpp"
#include "study/config/design.hpp"
#include "study/results/quantities.hpp"
#include "theory/theory.hpp"

namespace hetcov {
namespace {

using Json = nlohmann::ordered_json;

constexpr int max_replicates = 100'000'000;
constexpr double max_records = 1e9;
constexpr double max_model_entries = 2e8;  // Every rank holds every cell's P.

ReplicateRule read_replicates(const Setting& rule) {
  if (!rule.is_object()) {
    const int count = rule.integer(1, max_replicates);
    return {count, count, 0};
  }
  rule.allow_keys({"min", "max", "target_se", "measure"});
  const double target = rule.at("target_se").number(0, 1);
  if (target == 0) rule.at("target_se").fail("the target must be above 0");
  const auto min = rule.find("min");
  const auto max = rule.find("max");
  const int least = min ? min->integer(2, max_replicates) : 2;
  const int most = max ? max->integer(least, max_replicates) : std::max(least, 5000);
  ReplicateRule read{min ? least : std::min(most, 50), most, target};
  if (const auto measure = rule.find("measure")) read.measure = measure->text();
  return read;
}

// Sorted. The labels are always among them, and the two numbers that hetcov knows never.
std::vector<std::string> read_keep(const Setting& keep) {
  std::set<std::string> names;
  for (const Setting& name : keep.items()) {
    require_identifier(name.text(), name);
    if (is_reserved_name(name.text())) name.fail("this is no array of an answer; numbers are stored anyway");
    names.insert("labels");
    if (name.text() != "k" && name.text() != "p_value") names.insert(name.text());
  }
  return {names.begin(), names.end()};
}

// The values under which a cell must be valid: its own, or those at both ends of a boundary's range.
std::vector<Json> extreme_values(const Study& study, const Sweep& sweep, int cell) {
  if (!study.boundary) return {sweep.values(cell)};
  const BoundaryRule& rule = *study.boundary;
  return {with_varied(sweep.values(cell), rule, rule.from), with_varied(sweep.values(cell), rule, rule.to)};
}

// Before any cell is built, so that a refusal costs neither time nor memory.
void check_size(const Study& study, const Setting& config, const StudyDesign& design, const Sweep& sweep) {
  if (static_cast<double>(sweep.cell_count()) * study.replicates.max * study.task_count() > max_records) {
    config.fail(fmt::format("{}: {} cells × {} replicates × {} methods give more than {:g} results",
                            study.boundary ? "boundary.max_replicates" : "replicates", sweep.cell_count(),
                            study.replicates.max, study.methods.size(), max_records));
  }
  double entries = 0;
  for (int cell = 0; !design.own_model && cell < sweep.cell_count(); ++cell) {
    entries += design.fit
                   ? design.fit->cell_entries()
                   : std::pow(design.blockmodel->block_count(extreme_values(study, sweep, cell).back()), 2);
    if (entries > max_model_entries)
      config.fail("sweep: too many cells for so many communities; split the study");
  }
}

void check_told_K(const Study& study, const Cell& cell) {
  for (int method = 0; method < study.methods.size(); ++method) {
    const std::vector<int>& told = study.method_in(cell, method).K;
    const auto& sizes = study.has_own_model() ? study.model.outline->sizes : cell.model.sizes;
    const std::string& label = study.methods[method].label;
    if (told.size() > 1 && told.size() != sizes.size())
      throw InputError(
          fmt::format("{} is told K for {} node types, but there are {}", label, told.size(), sizes.size()));
    for (std::size_t type = 0; !told.empty() && type < cell.model.sizes.size(); ++type) {
      const int K = told[told.size() > 1 ? type : 0],
                nodes = std::ranges::fold_left(sizes[type], 0, std::plus());
      if (K > nodes)
        throw InputError(
            fmt::format("{} is told K = {}, but node type {} has {} nodes", label, K, type + 1, nodes));
    }
  }
}

[[noreturn]] void refuse_cell(const Study& study, const Setting& config, int cell, const std::string& part,
                              const std::string& cause) {
  config.fail(fmt::format("{}, {}: {}", part, describe_cell(study, cell), cause));
}

double edge_ends(const Blockmodel& model) {
  return model.sizes.empty() ? 0 : model.node_count() * (1 + model.mean_degree());
}

// With a boundary, a cell holds the larger of the models at the ends of its range.
void add_cells(Study& study, const Setting& config, const StudyDesign& design, const Sweep& sweep) {
  StudyDesign::KnownSettings known;
  for (int number = 0; number < sweep.cell_count(); ++number) {
    Cell& cell = study.cells.emplace_back();
    for (const Json& value : sweep.values(number)) {
      cell.values.push_back(value.is_number() ? value.get<double>() : std::nan(""));
      if (value.is_number()) continue;
      cell.words.resize(study.swept.size());
      cell.words[cell.values.size() - 1] = value_text(value);
    }
    for (const Json& values : extreme_values(study, sweep, number)) {
      std::string part = "model";
      if (study.boundary) part += fmt::format(" at {}={}", study.boundary->vary, value_text(values.back()));
      try {
        Cell made = design.make_cell(values, &known);
        part = "clustering.K";
        if (!design.own_model) check_told_K(study, made);
        part = "theory";
        if (study.theory) theory_bounds(made.model, study.theory_options_in(made));
        if (edge_ends(made.model) < edge_ends(cell.model)) continue;
        made.values = std::move(cell.values);
        made.words = std::move(cell.words);
        cell = std::move(made);
      } catch (const InputError& error) {
        refuse_cell(study, config, number, part, error.what());
      }
    }
  }
}

void check_parts_fit(const Study& study, const Setting& config, const StudyDesign& design) {
  design.methods.check_keys_take_effect(study.theory);
  design.with_model([](const auto& model) { model.check_keys_take_effect(); });
  if (study.boundary &&
      std::ranges::find_first_of(study.swept, split_at_commas(study.boundary->vary)) != study.swept.end())
    config.at("boundary").at("vary").fail("the sweep sets this too; take it out of the sweep");
  if (study.boundary && study.theory) config.at("theory").fail("this cannot be combined with a boundary");
  if (!design.own_model) return;
  const std::string cause = fmt::format(", and this study has a model of its own ({})", design.row.name);
  if (study.theory) config.at("theory").fail("the theorems need a blockmodel" + cause);
  for (const ConfiguredMethod& configured : study.methods) {
    if (!configured.method.yardstick) continue;
    config.at("methods").fail(configured.label + " needs the true blockmodel" + cause);
  }
}

// What depends on the number of node types, which a model of one's own shows only once it runs.
void check_types_fit(const Study& study, const Setting& config) {
  if (study.boundary && study.boundary->node_type >= study.type_count())
    config.at("boundary").at("node_type").fail(fmt::format("the model has only {}", study.type_count()));
  for (int cell = 0; study.has_own_model() && cell < study.cells.size(); ++cell) {
    try {
      check_told_K(study, study.cells[cell]);
    } catch (const InputError& error) {
      refuse_cell(study, config, cell, "clustering.K", error.what());
    }
  }
}

// Format version 1 let a blockmodel's parameters have any name that its files did not use. Where that is now
// taken by a dataset of every study, the dataset gives way.
void check_result_names(const Study& study, const Setting& config, const MeasureList& measures) {
  std::vector<std::string> taken = further_result_names(study);
  for (const std::string& name : study.swept) {
    if ((study.has_own_model() || study.boundary || !study.keep.empty()) &&
        std::ranges::contains(taken, name))
      config.at("sweep").fail(
          fmt::format("the results already use the name {}; give the parameter another", name));
    taken.push_back(name);
  }
  measures.check_labels(taken);
}

// Only the report reads them. A name is not checked, as a method may yet return it.
Json read_titles(const Setting& config) {
  Json titles = Json::object();
  if (const auto given = config.find("titles")) {
    for (const std::string& name : given->keys()) titles[name] = given->at(name).text();
  }
  return titles;
}

std::string filled_config(const Study& study, const StudyDesign& design, const Sweep& sweep,
                          const Json& titles) {
  const ReplicateRule& rule = study.replicates;
  Json config;
  config["name"] = study.name;
  config["seed"] = study.seed;
  if (!study.boundary) config["replicates"] = rule.max;
  if (rule.target_se > 0)
    config["replicates"] = {{"min", rule.min}, {"max", rule.max}, {"target_se", rule.target_se}};
  if (rule.measure != ReplicateRule().measure) config["replicates"]["measure"] = rule.measure;
  config["model"] = design.blockmodel ? design.blockmodel->json()
                    : design.fit      ? design.fit->json()
                                      : design.own_model->json(study.type_count());
  config["sweep"] = sweep.json();
  config["methods"] = design.methods.json();
  config["clustering"] = Json::parse(clustering_options_json(study.theory_options));
  config["theory"] = study.theory;
  if (Json listed = design.measures.json(); !listed.empty()) config["measures"] = std::move(listed);
  if (study.boundary) config["boundary"] = boundary_json(*study.boundary);
  if (!study.keep.empty()) config["keep"] = study.keep;
  if (!titles.empty()) config["titles"] = titles;
  return config.dump();
}

}  // namespace

Study read_study(const Setting& config, const ConfigContext& context) {
  config.allow_keys({"name", "seed", "replicates", "model", "sweep", "methods", "clustering", "measures",
                     "boundary", "keep", "theory", "titles", "$schema"});
  Study study;
  if (const auto name = config.find("name")) study.name = name->text();
  if (const auto seed = config.find("seed")) study.seed = seed->seed();
  if (const auto rule = config.find("replicates")) study.replicates = read_replicates(*rule);
  if (const auto theory = config.find("theory")) study.theory = theory->boolean();
  if (const auto keep = config.find("keep")) study.keep = read_keep(*keep);

  const auto design = std::make_shared<StudyDesign>(config, context);
  const auto find = [&](const std::string& name, const Setting& where) { return design->sweep(name, where); };
  const auto sweep = std::make_shared<const Sweep>(
      config.find("sweep").value_or(Setting::parse("{}", "the defaults")), find);
  study.swept = sweep->names();
  if (const auto boundary = config.find("boundary")) {
    study.boundary = read_boundary(*boundary, find);
    study.boundary->cell_at = [design, sweep, rule = *study.boundary](int cell, double value) {
      return design->make_cell(with_varied(sweep->values(cell), rule, value));
    };
    study.replicates = {first_search_round, study.boundary->max_replicates, 0};
  }
  CellSettings unswept = design->methods.build(Json::object());
  unswept.measures = design->measures.build(Json::object());
  study.methods = unswept.methods;
  study.theory_options = unswept.theory_options;
  study.model.model = design->row;
  study.measures = design->measures.measures();

  for (const char* rule : {"replicates", "boundary"}) {
    const auto measure = config.find(rule) ? entry_key(config.at(rule), "measure") : std::nullopt;
    if (measure && !context.is_filled()) design->measures.check_named(*measure);
  }
  check_parts_fit(study, config, *design);
  check_size(study, config, *design, *sweep);
  add_cells(study, config, *design, *sweep);
  std::set<std::string> packages;
  const PackageListener listener([&](std::string_view package) { packages.emplace(package); });
  if (design->own_model) design->own_model->load(study, context);
  check_types_fit(study, config);
  check_result_names(study, config, design->measures);
  const CellSettings& first = study.cells.front().settings ? *study.cells.front().settings : unswept;
  design->methods.load(first, context);
  design->measures.load(first.measures, context);
  study.packages = {packages.begin(), packages.end()};
  study.config = filled_config(study, *design, *sweep, read_titles(config));
  return study;
}

Study parse_study(std::string_view json, const std::vector<Method>& methods) {
  return parse_study(json, methods, builtin_models());
}

Study parse_study(std::string_view json, const std::vector<Method>& methods,
                  const std::vector<NetworkModel>& models, const std::vector<Metric>& measures) {
  return read_study(Setting::parse(json, "config"), {{methods, models, measures}});
}

Study read_stored_study(const std::string& config, const std::string& source) {
  return read_study(Setting::parse(config, source + ": its config"), {.use = ConfigUse::inspect});
}

std::string swept_text(const Cell& cell, int index) {
  return std::isnan(cell.values[index]) ? cell.words[index] : fmt::format("{}", cell.values[index]);
}

std::string describe_cell(const Study& study, int cell) {
  if (study.swept.empty()) return fmt::format("cell {}", cell);
  const auto named = [&](int i) { return study.swept[i] + '=' + swept_text(study.cells[cell], i); };
  return fmt::format("cell {} ({})", cell, fmt::join(each(first_numbers(study.swept.size()), named), ", "));
}

bool lists_measure(const Study& study, const std::string& label) {
  const Json listed = Json::parse(study.config).value("measures", Json::array());
  return std::ranges::any_of(listed, [&](const Json& entry) { return entry["label"] == label; });
}

std::string sweep_axes_json(const Study& study) {
  return Json(each(Setting::parse(study.config, "config").at("sweep").keys(), split_at_commas)).dump();
}

}  // namespace hetcov
