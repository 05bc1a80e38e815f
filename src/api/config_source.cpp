#include "api/config_source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <hetcov/core/error.hpp>

#include "io/text/text_source.hpp"
#include "store/clustering_file.hpp"
#include "store/saved_study.hpp"
#include "study/config/config.hpp"
#include "study/config/fit_model.hpp"

namespace hetcov {
namespace {

void warn_of_told_K(const Study& study, const Observer& observer) {
  if (std::ranges::none_of(study.measures,
                           [](const auto& measure) { return measure.metric.name == "k_correct"; }))
    return;
  for (int number = 0; number < study.methods.size(); ++number) {
    const ConfiguredMethod& method = study.methods[number];
    const auto is_told = [&](const Cell& cell) { return study.method_in(cell, number).K.empty(); };
    if (method.method.cluster && !method.method.ignores_k && std::ranges::all_of(study.cells, is_told))
      observer.warn(fmt::format(
          R"({} is told the true K, so k_correct says little of it; give it "K": "auto")", method.label));
  }
}

bool is_hdf5_file(const std::filesystem::path& path) {
  std::string head(4, 0);
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored) && path != "/dev/stdin" &&
         std::ifstream(path, std::ios::binary).read(head.data(), 4) && head == "\x89HDF";
}

Blockmodel find_fit(const std::string& name, const std::filesystem::path& folder,
                    const std::filesystem::path& results, const Observer& observer) {
  const std::filesystem::path file = folder / name;
  if (std::error_code ignored; std::filesystem::exists(file, ignored)) return read_fitted_blockmodel(file);
  // The run reads the results again, and then warns.
  const auto saved = results.empty() ? std::nullopt : find_saved_study(results, [](const std::string&) {});
  std::optional<Blockmodel> stored = saved ? stored_fit(saved->study.config, name) : std::nullopt;
  if (!stored) throw InputError(file.string() + ": no such file; `hetcov cluster -o` writes a fit");
  observer.note(fmt::format("{} is gone, so its model comes from {}", name, results.string()));
  return std::move(*stored);
}

}  // namespace

Setting ConfigSource::read() const {
  if (may_be_results && is_hdf5_file(path))
    return Setting::parse(load_saved_study(path, [](const std::string&) {}).study.config, path.string(),
                          changes);
  return Setting::parse(path.empty() ? text : read_text_file(path, /*most_bytes=*/1 << 26), path.string(),
                        changes);
}

// A config that comes through a pipe has no folder of its own.
std::filesystem::path ConfigSource::folder() const {
  std::error_code ignored;
  const bool has_folder = std::filesystem::is_regular_file(path, ignored) && path != "/dev/stdin";
  return has_folder ? std::filesystem::absolute(path).parent_path() : std::filesystem::current_path();
}

Study ConfigSource::study(ConfigContext context, const Observer& observer,
                          std::filesystem::path results) const {
  const Setting config = read();
  const bool writes = !results.empty();
  if (!writes && !path.empty()) results = path.stem().string() + ".h5";
  context.read_fit = [&](const std::string& name) {
    if (std::error_code ignored; writes && std::filesystem::equivalent(folder() / name, results, ignored))
      throw InputError(fmt::format("the output {} is the fit itself; choose another", results.string()));
    return find_fit(name, folder(), results, observer);
  };
  Study study = read_study(config, context);
  std::vector<std::string> varied = study.swept;
  if (study.boundary) varied.append_range(split_at_commas(study.boundary->vary));
  for (const std::string& change : changes) {
    for (const std::string& name : varied) {
      const std::string key = change.substr(0, change.find('='));
      if (key != "model." + name && key != "model.parameters." + name &&
          !(key == name && key.starts_with("clustering.")))
        continue;
      observer.warn(fmt::format("⟦set⟧ {} has no effect, since the {} sets {}", change,
                                std::ranges::contains(study.swept, name) ? "sweep" : "boundary", name));
    }
  }
  if (study.boundary && config.find("replicates"))
    observer.warn("replicates has no effect, since the search for the boundary decides how many it needs");
  warn_of_told_K(study, observer);
  return study;
}

Option config_option(ConfigSource& source, std::string help) {
  return {"config", "", std::move(help), into(source.path), Option::operand};
}

Option config_or_results_option(ConfigSource& source) {
  source.may_be_results = true;
  return config_option(source, "The study, in JSON, or the file of its results");
}

Option set_option(std::vector<std::string>& changes) {
  return {"set", "KEY=VALUE", "Change one setting: a dotted path and a JSON value", into(changes)};
}

}  // namespace hetcov
