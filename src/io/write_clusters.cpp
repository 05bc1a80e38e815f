#include "io/write_clusters.hpp"

#include <hetcov/core/error.hpp>
#include <map>
#include <set>

#include "core/each.hpp"
#include "io/atomic_file.hpp"
#include "io/csv_writer.hpp"
#include "io/text/unicode.hpp"

namespace hetcov {

RowSink& put_name(RowSink& rows, const std::string& name) {
  return is_ascii(name) ? rows.text(name) : rows.text(valid_utf8(name));
}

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
  return each(clustering.levels, [&](const Labels& level) { return numbered_by_appearance(network, level); });
}

std::vector<std::vector<std::string>> cluster_names(const NamedNetwork& input, const Labels& labels,
                                                    const std::vector<int>& communities) {
  if (input.known.empty()) return {};
  const Labels numbers = numbered_by_appearance(input.network, labels);
  std::string other = "other_";
  while (std::ranges::any_of(input.known_names,
                             [&](const std::string& name) { return name.starts_with(other); }))
    other += '_';
  std::vector<std::vector<std::string>> names;
  for (const std::vector<int>& nodes : nodes_by_type(input.network)) {
    int count = communities.empty() ? 0 : communities.at(names.size());
    std::map<int, std::set<int>> classes_in, clusters_of;
    for (const int node : nodes) {
      count = std::max(count, numbers[node] + 1);
      if (input.known.at(node) < 0) continue;
      classes_in[numbers[node]].insert(input.known[node]);
      clusters_of[input.known[node]].insert(numbers[node]);
    }
    // A method that was not told the classes may mix or split them. Such a cluster has no claim to a name.
    int others = 0;
    names.push_back(each(first_numbers(count), [&](int cluster) {
      const std::set<int>& classes = classes_in[cluster];
      return classes.size() == 1 && clusters_of[*classes.begin()].size() == 1
                 ? valid_utf8(input.known_names.at(*classes.begin()))
                 : other + std::to_string(++others);
    }));
  }
  return names;
}

void put_clusters(RowSink& rows, const NamedNetwork& input, const Clustering& clustering, int first) {
  const Labels labels = numbered_by_appearance(input.network, clustering.labels);
  const auto names = cluster_names(input, labels);
  const bool has_confidence = !clustering.confidence.empty();
  const std::vector<int>& times = input.network.times;
  rows.text("id").text("type");
  if (!times.empty()) rows.text("time");
  rows.text("cluster");
  if (has_confidence) rows.text("confidence");
  const std::vector<Labels> levels = numbered_levels(input.network, clustering);
  for (std::size_t level = 1; level <= levels.size(); ++level) rows.text("level_" + std::to_string(level));
  rows.end_row();
  for (std::size_t node = 0; node < labels.size(); ++node) {
    put_name(put_name(rows, input.ids.at(node)), input.type_names.at(input.network.types[node]));
    if (!times.empty()) rows.text(input.time_names.at(times[node]));
    names.empty() ? rows.integer(labels[node] + first)
                  : rows.text(names[input.network.types[node]][labels[node]]);
    if (has_confidence) rows.probability(clustering.confidence.at(node));
    for (const Labels& level : levels) rows.integer(level[node] + first);
    rows.end_row();
  }
}

void write_clusters(const std::filesystem::path& path, const NamedNetwork& input,
                    const Clustering& clustering, CellText text) {
  AtomicFile file(path);
  CsvWriter csv(file, /*guards=*/text == CellText::spreadsheet_safe);
  put_clusters(csv, input, clustering, 1);
  file.commit();
}

}  // namespace hetcov
