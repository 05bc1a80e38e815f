#include "study/config/design.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/each.hpp"
#include "core/nearest_name.hpp"
#include "study/config/builtin_models.hpp"

namespace hetcov {
namespace {

using Json = nlohmann::ordered_json;

// The right word with a wrong or missing prefix is a likelier slip than a typing error. Otherwise a number of
// the model is compared with those alone, and a setting with those of its own label.
std::string sweep_hint(const std::string& name, const std::vector<std::string>& of_model,
                       const std::vector<std::string>& settings) {
  const std::size_t dot = name.rfind('.');
  const std::string word = name.substr(dot + 1), prefix = name.substr(0, dot + 1);
  const auto offer = [](const std::string& meant) { return fmt::format(R"(; did you mean "{}"?)", meant); };
  if (prefix.empty() && std::ranges::contains(settings, "clustering." + word))
    return offer("clustering." + word);
  if (prefix.empty()) return suggestion_or_list(word, of_model, "names");
  if (prefix.starts_with("model.") || prefix == "parameters.")
    return suggestion_or_list(word, of_model, "names");
  std::vector<std::string> words, prefixes;
  for (const std::string& setting : settings) {
    if (setting.starts_with(prefix)) words.push_back(setting.substr(prefix.size()));
    if (setting.ends_with('.' + word)) prefixes.push_back(setting.substr(0, setting.size() - word.size()));
  }
  if (const std::string close = close_name(word, words); !close.empty()) return offer(prefix + close);
  if (const std::string close = close_name(prefix, prefixes); !close.empty()) return offer(close + word);
  return suggestion_or_list(word, words, "settings");
}

}  // namespace

StudyDesign::StudyDesign(const Setting& config, const ConfigContext& context)
    : methods(config, context), measures(config, context) {
  const Setting defaults = Setting::parse("{}", "the defaults");
  const Setting model = config.find("model").value_or(defaults);
  if (entry_key(model, "fit")) {
    fit.emplace(model, context);
    row = builtin_models().front();
  } else if (const ModelFamily* family = family_named(model, context)) {
    blockmodel.emplace(model.is_text() ? defaults : model, *family);
    row = builtin_models()[family - model_families().data()];
  } else {
    row = own_model.emplace(model, context).row();
  }
}

Sweepable StudyDesign::sweep(const std::string& name, const Setting& where) {
  const auto is_unfit = [](unsigned char letter) { return letter == '/' || letter < ' '; };
  if (name.empty() || std::ranges::any_of(name, is_unfit))
    where.fail(
        "a swept name becomes that of a dataset, so it cannot be empty or have a / or a control character");
  if (auto setting = methods.sweep(name, where)) return *setting;
  if (auto setting = measures.sweep(name)) return *setting;
  if (auto value = with_model([&](auto& model) { return model.sweep(name, where); })) return *value;
  const bool is_setting = name.contains('.');
  where.fail(fmt::format(
      R"({} "{}"{})", is_setting ? "no method or measure has the setting" : "the model has no number or word",
      name,
      sweep_hint(name, with_model([](const auto& model) { return model.sweepable_names(); }),
                 joined(std::vector{methods.sweepable_names(), measures.sweepable_names()}))));
}

Json StudyDesign::model_values(const Json& values) const {
  Json of_model = Json::object();
  for (const auto& [name, value] : values.items()) {
    if (!methods.sweeps(name) && !measures.sweeps(name)) of_model[name] = value;
  }
  return of_model;
}

Cell StudyDesign::make_cell(const Json& values, KnownSettings* known) const {
  Cell cell;
  const Json of_model = model_values(values);
  if (blockmodel) cell.model = blockmodel->build(of_model);
  if (fit) fit->build(of_model, cell);
  if (own_model) cell.parameters = own_model->build(of_model);
  if (of_model.size() == values.size()) return cell;

  Json of_settings = values;
  for (const auto& value : of_model.items()) of_settings.erase(value.key());
  std::shared_ptr<const CellSettings>& settings =
      known != nullptr ? (*known)[of_settings.dump()] : cell.settings;
  if (!settings) {
    CellSettings built = methods.build(of_settings);
    built.measures = measures.build(of_settings);
    settings = std::make_shared<const CellSettings>(std::move(built));
  }
  cell.settings = settings;
  return cell;
}

}  // namespace hetcov
