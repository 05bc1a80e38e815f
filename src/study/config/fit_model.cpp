#include "study/config/fit_model.hpp"

#include <fmt/format.h>

#include <cmath>
#include <hetcov/core/error.hpp>

#include "model/calibrated.hpp"
#include "settings/blockmodel_json.hpp"
#include "study/config/model_settings.hpp"

namespace hetcov {
namespace {

using Json = nlohmann::ordered_json;

// A cluster that the fit left empty is no community to recover.
Blockmodel read_fit_parameters(const Setting& model, const ConfigContext& context) {
  const Setting file = model.at("fit");
  const std::string name = file.text();
  const auto stored = model.find("blockmodel");
  Blockmodel fitted = stored ? read_blockmodel(*stored) : Blockmodel();
  try {
    if (!stored && !context.read_fit) throw InputError("the library reads no HDF5, which the program does");
    if (!stored) fitted = context.read_fit(name);
    validate(fitted);
    if (!fitted.spike.empty()) throw InputError("a fit has no spike");
  } catch (const InputError& error) {
    stored.value_or(file).fail(error.what());
  }
  return without_empty_blocks(std::move(fitted));
}

ModelNumbers read_fit_numbers(const Setting& model, const Blockmodel& fitted) {
  Json own = Json::object();
  for (const auto& [name, value] : model.json().items()) {
    if (name != "fit" && name != "blockmodel") own[name] = value;
  }
  if (own.contains("model")) model.at("model").fail(R"(give either "fit" or "model")");
  const Setting keys = named_model_keys(model.replaced_by(std::move(own)));
  return {{{"signal", 1, 0, 1e6}, {"n", fitted.node_count(), 1, 2e9, true}, {"mean_degree", std::nullopt, 0}},
          keys,
          keys};
}

std::optional<std::string> fault_of(const Blockmodel& model) try {
  validate(model);
  return std::nullopt;
} catch (const InputError& error) {
  return error.what();
}

[[noreturn]] void refuse_signal(const Blockmodel& fitted, double signal) {
  double valid = 1;
  for (double invalid = signal; invalid - valid > 1e-4;) {
    const double middle = (valid + invalid) / 2;
    (fault_of(with_signal(fitted, middle)) ? invalid : valid) = middle;
  }
  throw InputError(fmt::format("this fit allows a signal up to {}; at {}, {}",
                               std::floor(valid * 1000) / 1000, signal,
                               fault_of(with_signal(fitted, signal)).value_or("")));
}

Blockmodel varied_fit(const Blockmodel& fitted, double signal, int n, std::optional<double> degree) {
  Blockmodel model = with_signal(fitted, signal);
  if (signal > 1 && fault_of(model)) refuse_signal(fitted, signal);
  model.sizes = scaled_sizes(model.sizes, n);
  if (degree) scale_to_mean_degree(model, *degree);
  return model;
}

}  // namespace

FitTemplate::FitTemplate(const Setting& model, const ConfigContext& context)
    : file_(model.at("fit").text()),
      fitted_(std::make_shared<const Blockmodel>(read_fit_parameters(model, context))),
      numbers_(read_fit_numbers(model, *fitted_)) {}

void FitTemplate::build(const Json& changes, Cell& cell) const {
  const ModelValues values(numbers_, changes);
  const std::optional<double> degree = values.find("mean_degree");
  cell.whole_model = [fitted = fitted_, signal = values["signal"], n = values.whole("n"), degree] {
    return varied_fit(*fitted, signal, n, degree);
  };
  Blockmodel& model = cell.model = cell.whole_model();
  if (const auto fault = fault_of(model))
    throw InputError(degree ? fmt::format("at mean_degree = {}, {}", *degree, *fault) : *fault);
  model.variables = std::vector<VariableLaw>();
  Matrix sums(model.words.rows(), model.words.cols() > 0 ? 1 : 0);
  for (int block = 0; block < sums.rows(); ++block) {
    for (int word = 0; word < model.words.cols(); ++word) sums(block, 0) += model.words(block, word);
  }
  model.words = std::move(sums);
}

// Between the signals 0 and 1, a law of θ has up to twice its values.
double FitTemplate::cell_entries() const {
  const double blocks = fitted_->P.rows();
  double entries =
      blocks * blocks * static_cast<double>(1 + fitted_->further_layers.size() + fitted_->weights.size());
  for (const DegreeLaw& law : fitted_->block_degrees) entries += 4 * static_cast<double>(law.values.size());
  return entries + blocks * fitted_->M.cols() + static_cast<double>(fitted_->columns.size());
}

Json FitTemplate::json() const {
  Json parameters = numbers_.builtin_json();
  parameters.update(numbers_.parameters_json());
  return {{"fit", file_}, {"parameters", parameters}, {"blockmodel", blockmodel_json(*fitted_)}};
}

std::optional<Blockmodel> stored_fit(const std::string& config, const std::string& file) {
  const Setting model = Setting::parse(config, "config").at("model");
  if (model.json().value("fit", Json()) != file) return std::nullopt;
  return read_blockmodel(model.at("blockmodel"));
}

}  // namespace hetcov
