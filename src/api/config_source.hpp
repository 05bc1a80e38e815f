// A config as a caller gives it: a file or a text, and changes to it.
#pragma once

#include "api/option.hpp"
#include "runtime/events.hpp"
#include "study/config/row_source.hpp"

namespace hetcov {

struct ConfigSource {
  std::filesystem::path path;  ///< Of JSON in any Unicode encoding; empty for `text`.
  std::string text = {};
  std::vector<std::string> changes = {};  ///< KEY=VALUE.
  bool may_be_results = false;  ///< Whether `path` may be a study's results, which hold their config.

  Setting read() const;
  /// Where its paths start from.
  std::filesystem::path folder() const;
  /// Warns of what the sweep or the boundary overrules. Where the file of a fit is gone, the model comes from
  /// the study's `results`, which are by default the config's name with .h5.
  Study study(ConfigContext context, const Observer& observer, std::filesystem::path results = {}) const;
};

Option config_option(ConfigSource& source, std::string help = "The study, in JSON");
Option config_or_results_option(ConfigSource& source);
Option set_option(std::vector<std::string>& changes);

}  // namespace hetcov
