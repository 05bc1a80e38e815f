// A config names a model, a method and a measure in the same ways: as a row of the program's table, as a
// function in Python or R, or as a command.
#pragma once

#include <filesystem>
#include <functional>
#include <hetcov/study/study.hpp>
#include <memory>
#include <string>
#include <vector>

#include "settings/setting.hpp"

namespace hetcov {

class UserCode;

/// The three tables of a program.
struct Catalog {
  std::vector<Method> methods = builtin_methods();
  std::vector<NetworkModel> models = builtin_models();
  std::vector<Metric> measures = builtin_metrics();
};

enum class ConfigUse {
  run,       ///< A user's config. All the code that it names is loaded and checked.
  generate,  ///< The same, but of the model alone.
  serve,     ///< Filled in by rank 0. Code starts when it is needed, and must be what rank 0 found.
  inspect,   ///< From a file. Nothing in it can run, and the program need not know its rows.
};

struct ConfigContext {
  Catalog catalog = {};
  ConfigUse use = ConfigUse::run;
  std::filesystem::path folder = {};              ///< Of the config; empty for the working folder.
  std::function<void()> while_waiting = nullptr;  ///< Called while code loads. May throw, to give up.
  std::string debugged = {};                      ///< The label of a method to run in its debugger.
  /// The parameters of the fit that a config names, for which the library lacks HDF5. Throws InputError.
  std::function<Blockmodel(const std::string& file)> read_fit = nullptr;

  /// Whether the config is one that hetcov wrote, with its revisions and hashes.
  bool is_filled() const { return use == ConfigUse::serve || use == ConfigUse::inspect; }
};

class RowSource {
 public:
  /// `entry` is a name, or an object with one of the keys `role`, "python", "r" and "command".
  /// `role` is "model", "method" or "measure". Starts nothing.
  RowSource(const Setting& entry, std::string role, const ConfigContext& context);

  /// The keys of such an object that this class reads.
  std::vector<std::string> keys() const;
  bool is_external() const { return code_ != nullptr; }
  /// The name of the row, of the function or of the program.
  const std::string& short_name() const { return short_name_; }

  /// Each throws InputError, with the nearest name, if the table has no such row.
  NetworkModel model(const ConfigContext& context);
  Method method(const ConfigContext& context);
  Metric metric(const ConfigContext& context);

  /// Its calls stop in Python's or R's debugger, which reads this process's input.
  void debug() const;
  /// Readies external code as the use of the config asks. Throws InputError if it cannot be loaded.
  void load(const Parameters& settings, const ConfigContext& context);

  /// For the filled config: the keys that name the source, and those that tell its version.
  nlohmann::ordered_json json() const;
  void write_version(nlohmann::ordered_json& entry) const;

 private:
  template <class Row, class Adapt>
  Row row(const std::vector<Row>& table, const Adapt& adapt, const ConfigContext& context);

  Setting entry_;
  std::string role_, key_, name_, short_name_;
  int revision_ = 1;
  std::shared_ptr<UserCode> code_;
};

/// The key of an entry that is an object; empty for one that is only a name.
std::optional<Setting> entry_key(const Setting& entry, const std::string& key);
/// Its "label", or else this one.
std::string read_label(const Setting& entry, const std::string& fallback);
/// Its object under `key`, or an empty one.
nlohmann::ordered_json read_named_values(const Setting& entry, const std::string& key);

}  // namespace hetcov
