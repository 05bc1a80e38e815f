#include "api/reading_choices.hpp"

#include <nlohmann/json.hpp>

#include "api/fit.hpp"
#include "settings/setting.hpp"

namespace hetcov {
namespace {

constexpr std::pair<const char*, std::string NetworkFiles::*> kept_columns[] = {
    {"source", &NetworkFiles::source_column},
    {"target", &NetworkFiles::target_column},
    {"weight", &NetworkFiles::weight_column},
    {"source_type", &NetworkFiles::source_type_column},
    {"target_type", &NetworkFiles::target_type_column},
    {"id", &NetworkFiles::id_column},
    {"type", &NetworkFiles::type_column}};

// In the order of their enumerations.
std::vector<std::string> repeats_names() {
  return {"detect", "count", "once"};
}
std::vector<std::string> id_rule_names() {
  return {"detect", "as-typed", "numbers", "any-case"};
}

}  // namespace

nlohmann::ordered_json reading_json(const NetworkFiles& files, const NamedNetwork& input) {
  nlohmann::ordered_json reading = {{"has_sides", !input.end_types.empty()},
                                    {"unweighted", files.unweighted},
                                    {"repeats", repeats_names()[std::to_underlying(files.repeats)]},
                                    {"ids", id_rule_names()[std::to_underlying(files.ids)]}};
  for (const auto& [key, column] : kept_columns) reading[key] = files.*column;
  return reading;
}

NetworkFiles choices_for_new_nodes(const ClusteringRecord& record) {
  const Setting config = Setting::parse(record.config_json, "the fit's config");
  const Setting reading = config.at("reading");
  NetworkFiles files;
  for (const auto& [key, column] : kept_columns) files.*column = reading.at(key).text();
  files.bipartite = reading.at("has_sides").boolean();
  files.unweighted = reading.at("unweighted").boolean();
  files.repeats = static_cast<Repeats>(reading.at("repeats").choice(repeats_names()));
  files.ids = static_cast<IdRule>(reading.at("ids").choice(id_rule_names()));
  files.layer_column = config.at("layer").text();
  for (const Setting& name : config.at("ignore").items()) files.ignore.push_back(name.text());
  return files;
}

}  // namespace hetcov
