// Random networks, written in random dialects, must read back as they were. Each case has its own seed.
#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <sstream>

#include "core/random.hpp"
#include "io/assembly/merge_entries.hpp"
#include "io/csv_writer.hpp"
#include "io/reading.hpp"
#include "io/text/name_index.hpp"

using namespace hetcov;

namespace {

template <class T>
T one_of(RandomStream& random, const std::vector<T>& choices) {
  return choices[random.below(static_cast<int>(choices.size()))];
}

std::vector<std::string> awkward_ids(RandomStream& random, int count) {
  const std::vector<std::string> pieces = {
      "0",  "7",  "NA", "1e5", "a", "Zoë", "名", " ", ",", ";", "\t",
      "\"", "\n", "#",  "%",   "{", "}",   "'",  "=", "-", "|", "long-identifier"};
  std::set<std::string> seen;
  std::vector<std::string> ids;
  while (std::ssize(ids) < count) {
    std::string id;
    for (int length = 1 + random.below(4); length > 0; --length) id += one_of(random, pieces);
    if (seen.insert(id).second) ids.push_back(id);
  }
  return ids;
}

class Dialect {
 public:
  explicit Dialect(RandomStream& random)
      : random_(random),
        delimiter_(one_of<std::string>(random, {",", ";", "\t", " ", ", ", " ; ", "   "})),
        line_end_(one_of<std::string>(random, {"\n", "\r\n", "\r"})),
        quotes_all_(random.below(4) == 0),
        decimal_comma_(random.below(2) == 0) {}

  std::string number(double value) const {
    std::string text = fmt::format("{}", value);
    if (decimal_comma_) std::replace(text.begin(), text.end(), '.', ',');
    return text;
  }

  std::string start() {
    return one_of<std::string>(random_, {"", "\xEF\xBB\xBF"}) +
           one_of<std::string>(random_, {"", "# remark" + line_end_, "A title" + line_end_ + line_end_});
  }

  std::string row(const std::vector<std::string>& cells) {
    std::string text;
    for (const std::string& cell : cells) text.append(text.empty() ? "" : delimiter_).append(written(cell));
    return text + line_end_ +
           (random_.below(10) == 0 ? one_of<std::string>(random_, {"", "  ", "% x"}) + line_end_ : "");
  }

 private:
  std::string written(const std::string& cell) const {
    if (!quotes_all_ && cell.find_first_of(" ,;\t\"\n#%{|") == std::string::npos) return cell;
    std::string text = "\"";
    for (const char letter : cell) text.append(letter == '"' ? 2 : 1, letter);
    return text + '"';
  }

  RandomStream& random_;
  std::string delimiter_, line_end_;
  bool quotes_all_, decimal_comma_;
};

/// Two decimals, so that no comma can be taken for thousands.
double random_amount(RandomStream& random) {
  return (200 + random.below(1'000'000)) / 100.0;
}

void check_round_trip(std::uint64_t seed, int node_count, double density) {
  RandomStream random(seed, "round trip");
  const std::vector<std::string> ids = awkward_ids(random, node_count);
  Dialect node_dialect(random), edge_dialect(random), feature_dialect(random);
  FileTexts texts = {edge_dialect.start() + edge_dialect.row({"Weight", "from", "to"}),
                     node_dialect.start() + node_dialect.row({"id", "type", "x"}),
                     feature_dialect.start() + feature_dialect.row({"id", "feature", "value"})};
  std::vector<Edge> edges;
  Matrix x(node_count, 1);
  SparseMatrix features{1, {0}, {}, {}};
  for (int node = 0; node < node_count; ++node) {
    x(node, 0) = random_amount(random) * (node % 2 == 0 ? 1 : -1);
    texts.nodes +=
        node_dialect.row({ids[node], node % 2 == 0 ? "even" : "odd", node_dialect.number(x(node, 0))});
    features.offsets.push_back(node + 1);
    features.indices.push_back(0);
    features.values.push_back(random_amount(random));
    texts.features +=
        feature_dialect.row({ids[node], ids[0], feature_dialect.number(features.values.back())});
    for (int other = 0; other < node; ++other) {
      if (node > 1 && random.uniform() > density) continue;
      edges.push_back({node, other, random_amount(random)});
      const std::string weight = edge_dialect.number(edges.back().weight);
      const int directions = 1 + random.below(3);
      if ((directions & 1) != 0) texts.edges += edge_dialect.row({weight, ids[node], ids[other]});
      if ((directions & 2) != 0) texts.edges += edge_dialect.row({weight, ids[other], ids[node]});
    }
  }
  INFO("seed ", seed, "\n", texts.edges.substr(0, 300), "\n", texts.nodes.substr(0, 300), "\n",
       texts.features.substr(0, 300));
  NamedNetwork input;
  CHECK_NOTHROW(input = read_texts(texts));
  CHECK(input.ids == ids);
  CHECK(input.type_names == std::vector<std::string>{"even", "odd"});
  CHECK(input.network.adjacency == adjacency_from_edges(node_count, edges));
  CHECK(input.network.covariates.values == x);
  CHECK(input.network.covariates.features == features);
}

}  // namespace

TEST_CASE("a network survives any dialect") {
  for (int seed = 0; seed < 400; ++seed) check_round_trip(seed, 2 + seed % 20, 0.3);
}

TEST_CASE("characters, quotes and line ends may straddle the blocks that are read") {
  for (int seed = 1000; seed < 1006; ++seed) check_round_trip(seed, 400, 0.3);
}

TEST_CASE("what CsvWriter writes reads back") {
  for (int seed = 0; seed < 200; ++seed) {
    RandomStream random(seed, "csv");
    const std::vector<std::string> ids = awkward_ids(random, 8);
    std::ostringstream text;
    CsvWriter csv(text);
    csv.header({"source", "target"});
    for (int node = 1; node < 8; ++node) csv.text(ids[node - 1]).text(ids[node]).end_row();
    std::vector<std::string> read = read_texts({text.str()}).ids;
    for (std::string& id : read) id = std::string(without_formula_guard(id));
    INFO(text.str());
    CHECK(read == ids);
  }
}

TEST_CASE("merging edges agrees with a map of pairs") {
  for (int seed = 0; seed < 100; ++seed) {
    RandomStream random(seed, "merge");
    const int count = seed == 0 ? 300 : 1 + random.below(15);
    Entries listed;
    std::map<std::pair<int, int>, double> sums;
    for (int i = seed == 0 ? 70'000 : random.below(150); i > 0; --i) {
      listed.rows.push_back(random.below(count));
      listed.cols.push_back(random.below(count));
      listed.values.push_back(random.below(3));
      sums[{listed.rows.back(), listed.cols.back()}] += listed.values.back();
    }
    std::vector<Edge> edges;
    for (int i = 0; i < count; ++i) {
      for (int j = 0; j < i; ++j) {
        if (const double weight = std::max(sums[{i, j}], sums[{j, i}]); weight > 0)
          edges.push_back({i, j, weight});
      }
    }
    CHECK(merge_edges(listed, count, Repeats::detect).adjacency == adjacency_from_edges(count, edges));
  }
}

TEST_CASE("the index of names agrees with a map") {
  RandomStream random(1, "names");
  NameIndex index, batched;
  NameIndex::Batch batch;
  std::vector<int> all_expected, all_found, found;
  std::map<std::string, int> numbers;
  int disagreements = 0;
  for (int i = 0; i < 20'000; ++i) {
    std::string name;
    for (int length = random.below(12); length > 0; --length)
      name += one_of<char>(random, {'\0', '\1', '\xFF', '0', '0', '8', '9'});
    const int expected = numbers.try_emplace(name, static_cast<int>(numbers.size())).first->second;
    disagreements +=
        index.add(name) == expected && index.find(name) == expected && index[expected] == name ? 0 : 1;
    all_expected.push_back(expected);
    batch.push_back(name);
    if (i % 100 < 99) continue;
    batched.add(batch, found);
    batch.clear();
    all_found.insert(all_found.end(), found.begin(), found.end());
  }
  CHECK(disagreements == 0);
  CHECK(all_found == all_expected);
  CHECK(batched.names() == index.names());
  CHECK_FALSE(index.find("absent"));
}
