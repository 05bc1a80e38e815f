#include "cli/study_text.hpp"

#include <fmt/core.h>

namespace hetcov {

std::vector<std::string> cell_header(const Study& study) {
  std::vector<std::string> header = {"cell"};
  header.insert(header.end(), study.swept.begin(), study.swept.end());
  return header;
}

std::vector<std::string> cell_columns(const Study& study, int cell) {
  std::vector<std::string> columns = {std::to_string(cell)};
  for (const double value : study.cells[cell].values) columns.push_back(fmt::format("{}", value));
  return columns;
}

std::string describe_progress(const SavedStudy& saved, const Agenda& agenda) {
  const bool may_grow = saved.study.replicates.target_se > 0 && agenda.unfinished() > 0;
  return fmt::format(
      "{} of {}{} replicates{}", agenda.finished(), may_grow ? "at least " : "",
      agenda.finished() + agenda.unfinished(),
      saved.shard.count > 1 ? fmt::format(" in shard {}/{}", saved.shard.index, saved.shard.count) : "");
}

}  // namespace hetcov
