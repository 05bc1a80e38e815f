// The table of clusters.
#include <cmath>
#include <hetcov/core/error.hpp>
#include <hetcov/io/network_files.hpp>
#include <map>

#include "io/atomic_file.hpp"
#include "io/csv_writer.hpp"
#include "io/text/unicode.hpp"

namespace hetcov {

Labels numbered_by_appearance(const Network& network, const Labels& labels) {
  if (labels.size() != network.types.size()) throw InputError("there must be one label a node");
  std::vector<std::map<int, int>> numbers(network.type_count());
  Labels renumbered(labels.size());
  for (std::size_t node = 0; node < labels.size(); ++node) {
    std::map<int, int>& seen = numbers[network.types[node]];
    renumbered[node] = seen.try_emplace(labels[node], static_cast<int>(seen.size())).first->second;
  }
  return renumbered;
}

std::vector<Labels> numbered_levels(const Network& network, const Clustering& clustering) {
  std::vector<Labels> levels = clustering.levels;
  for (Labels& level : levels) level = numbered_by_appearance(network, level);
  return levels;
}

void write_clusters(const std::filesystem::path& path, const NamedNetwork& input,
                    const Clustering& clustering, CellText text) {
  const Labels labels = numbered_by_appearance(input.network, clustering.labels);
  const bool has_confidence = !clustering.confidence.empty();
  AtomicFile file(path);
  CsvWriter csv(file);
  const std::vector<int>& times = input.network.times;
  csv.text("id").text("type");
  if (!times.empty()) csv.text("time");
  csv.text("cluster");
  if (has_confidence) csv.text("confidence");
  const std::vector<Labels> levels = numbered_levels(input.network, clustering);
  for (std::size_t level = 1; level <= levels.size(); ++level) csv.text("level_" + std::to_string(level));
  csv.end_row();
  const auto write_text = text == CellText::exact ? &CsvWriter::exact_text : &CsvWriter::text;
  for (std::size_t node = 0; node < labels.size(); ++node) {
    (csv.*write_text)(valid_utf8(input.ids.at(node)));
    (csv.*write_text)(valid_utf8(input.type_names.at(input.network.types[node])));
    if (!times.empty()) csv.exact_text(input.time_names.at(times[node]));
    csv.integer(labels[node] + 1);
    if (has_confidence) csv.number(std::round(clustering.confidence.at(node) * 1e6) / 1e6);
    for (const Labels& level : levels) csv.integer(level[node] + 1);
    csv.end_row();
  }
  file.commit();
}

}  // namespace hetcov
