// Pairs and new nodes, joined to a network that was read before.
#include <cmath>

#include "io/further/new_nodes.hpp"
#include "io/further/pairs.hpp"
#include "io/given/given_input.hpp"
#include "io/reading.hpp"
#include "io/write_clusters.hpp"

using namespace hetcov;

namespace {

/// "0-1 2-0", or the refusal.
std::string pairs_in(const NamedNetwork& input, const std::string& text) {
  const ScratchFolder folder;
  NetworkFiles files;
  files.edges = folder.write("pairs.csv", text);
  Notes notes;
  std::string found;
  try {
    for (const PredictedEdge& pair : read_pairs(input, files, notes))
      found += fmt::format("{}{}-{}", found.empty() ? "" : " ", pair.source, pair.target);
  } catch (const InputError& error) {
    return error.what();
  }
  return found;
}

ExtendedNetwork grown(const NamedNetwork& input, const FileTexts& texts, NetworkFiles files = {}) {
  const ScratchFolder folder;
  files.edges = folder.write("new.csv", texts.edges);
  if (!texts.nodes.empty()) files.nodes = folder.write("nodes.csv", texts.nodes);
  if (!texts.features.empty()) files.features = folder.write("features.csv", texts.features);
  ExtendedNetwork extended = read_new_nodes(input, files);
  validate(extended.network);
  return extended;
}

/// The notes, or the refusal.
std::string said_of_growth(const NamedNetwork& input, const FileTexts& texts,
                           const NetworkFiles& files = {}) {
  try {
    std::string text;
    for (const std::string& note : grown(input, texts, files).notes) text += note + '\n';
    return text;
  } catch (const InputError& error) {
    return error.what();
  }
}

void check_same_network(const Network& ours, const Network& whole) {
  CHECK((ours.adjacency == whole.adjacency));
  CHECK((ours.layers == whole.layers));
  CHECK(ours.directed == whole.directed);
  CHECK(ours.types == whole.types);
  CHECK((ours.covariates.columns == whole.covariates.columns));
  CHECK((ours.covariates.features == whole.covariates.features));
  const Matrix &values = ours.covariates.values, &expected = whole.covariates.values;
  const auto cells = [](const Matrix& matrix) {
    return std::span(matrix.data(), matrix.rows() * matrix.cols());
  };
  CHECK(std::ranges::equal(cells(values), cells(expected),
                           [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); }));
}

constexpr const char* club_edges = "source,target\na,b\nb,c\nc,d\n";
constexpr const char* club_nodes =
    "id,age,member,party,share,town\na,31,yes,red,10%,X\nb,45,no,green,20%,X\nc,27,no,red,5%,X\nd,52,yes,"
    "green,1%,X\n";

NamedNetwork ratings() {
  NetworkFiles files;
  files.bipartite = true;
  return read_texts({"user,movie\n1,1\n1,2\n2,3\n"}, files);
}

}  // namespace

TEST_CASE("known classes are read like the truth, and name their clusters") {
  NetworkFiles files;
  files.known = "told";
  files.truth = "real";
  const NamedNetwork input =
      read_texts({"a,b\nb,c\nc,d\nd,e\n", "id,told,real\na,NA,x\nb,2,x\nc,,y\nd,other_1,y\n"}, files);
  CHECK(input.known == Labels{-1, 0, -1, 1, -1});
  CHECK(input.truth == Labels{0, 0, 1, 1, -1});
  CHECK(input.covariate_names.empty());
  CHECK(cluster_names(input, {2, 1, 1, 0, 2}, {4})[0] ==
        std::vector<std::string>{"other__1", "2", "other_1", "other__2"});
  CHECK(cluster_names(input, {0, 0, 0, 0, 0})[0] == std::vector<std::string>{"other__1"});
  check_contains(outcome({"a,b\n", "id,told,real\na,,x\nb,NA,y\n"}, files), "\"told\" has no values");
  files.truth = "told";
  check_contains(outcome({"a,b\n", "id,told\na,x\nb,y\n"}, files), "names the same column");
}

TEST_CASE("pairs keep their order, with or without a header") {
  const NamedNetwork input = read_texts({"source,target\nann,bob\nbob,7\n7,#tag\n#tag,@me\n"});
  CHECK(pairs_in(input, "bob,ann\nbob,ann\nann,ann\n") == "1-0 1-0 0-0");
  CHECK(pairs_in(input, "label;target;source\n1;ann;7.0\n0;'@me;bob\n") == "2-0 1-4");
  CHECK(pairs_in(input, "ann bob\n#tag ann\n") == "0-1 3-0");
  CHECK(pairs_in(input, "source,target\n").empty());
  check_contains(pairs_in(input, "ann,bob\n\nann,7\nbob,zed\n"), "line 4: the fit has no node \"zed\"");
  check_contains(pairs_in(input, "zed,bob\n7,7\n"), "line 1: the fit has no node \"zed\"");
  CHECK_THROWS_WITH(find_pairs(input, {{"ann", "zed"}, {"bob", "bob"}}),
                    "pairs, row 1: the fit has no node \"zed\"");
}

TEST_CASE("the two sides of a bipartite network may share ids") {
  const NamedNetwork input = ratings();
  CHECK(pairs_in(input, "2,1\n") == "1-2");
  CHECK(pairs_in(input, "movieId,userId\n3,1\n") == "4-0");
  check_contains(pairs_in(input, "1,3\n3,1\n"), "line 2: the fit has no node \"3\" of the type \"user\"");

  const ExtendedNetwork extended = grown(input, {"source,target\n3,3\n1,4\n"});
  CHECK(extended.ids == std::vector<std::string>{"3", "4"});
  CHECK(extended.network.types == std::vector{0, 0, 1, 1, 1, 0, 1});
  CHECK(extended.network.adjacency.indices[extended.network.adjacency.offsets[5]] == 4);
}

TEST_CASE("over time an id is its latest node") {
  NetworkFiles files;
  files.time_column = "year";
  const NamedNetwork input = read_texts({"source,target,year\na,b,2020\nb,c,2020\nb,a,2021\n"}, files);
  CHECK(pairs_in(input, "a,c\n") == "3-2");
  check_contains(said_of_growth(input, {"source,target\nz,a\n"}), "over time");
}

TEST_CASE("one new node is read as it would have been with the others") {
  const NamedNetwork input = read_texts({club_edges, club_nodes, "id,word\na,tax\nb,art\n"});
  const NamedNetwork whole =
      read_texts({club_edges + std::string("e,a\n"), club_nodes + std::string("e,1,no,green,7%,X\n"),
                  "id,word\na,tax\nb,art\ne,art\n"});
  const FileTexts added = {"e,a\n", "id,share,party,member,age\ne,7%,green,no,1\n",
                           "id,word\ne,art\ne,sea\n"};
  check_same_network(grown(input, added).network, whole.network);
  check_contains(said_of_growth(input, added), "left out 1 feature that the fit has not seen: \"sea\"");

  using enum GivenColumn::Kind;
  const double none = std::nan("");
  GivenNetwork given;
  given.ids = {"a", "e"};
  given.edges = {{1}, {0}, {}};
  given.covariates = {{"age", numbers, {none, 1}, {}},
                      {"member", numbers, {none, 0}, {}},
                      {"party", categories, {none, 0}, {"green"}},
                      {"share", text, {none, 0}, {"7%"}}};
  given.features = {{{1}, {0}, {}}, {"art"}};
  const ExtendedNetwork extended = join_new_nodes(input, given, {});
  check_same_network(extended.network, whole.network);
  CHECK(extended.id_positions == std::vector{1});
}

TEST_CASE("new edges go to the network's layers, with their signs and directions") {
  NetworkFiles files;
  files.directed = true;
  files.layer_column = "kind";
  const std::string head = "source,target,weight,kind\n", old = "a,b,2,work\nb,c,-3,work\nc,a,4,play\n",
                    added = "d,a,5,play\nb,d,-2,work\n";
  const NamedNetwork input = read_texts({head + old}, files);
  check_same_network(grown(input, {head + added + "a,c,9,work\n"}, files).network,
                     read_texts({head + old + added}, files).network);
  check_contains(said_of_growth(input, {head + added + "a,c,9,work\n"}, files),
                 "ignored 1 new edge between two nodes");
  check_contains(said_of_growth(input, {head + "d,a,1,rest\n"}, files), "line 2: there is no layer \"rest\"");
  check_contains(said_of_growth(input, {head + "d,a,-1,play\n"}, files),
                 "no negative weights in the layer \"play\"");
  check_contains(said_of_growth(input, {"source,target,kind\nd,a,play\n"}, files), "these have none");
}

TEST_CASE("covariates that differ from the network's are refused, or left out with a warning") {
  const NamedNetwork input = read_texts({club_edges, club_nodes});
  const auto said = [&](const std::string& nodes) {
    return said_of_growth(input, {"source,target\ne,a\n", nodes});
  };
  const std::string head = "id,age,member,party,share\n";
  check_contains(said(""), "the fit has the covariate \"age\", which the new nodes lack");
  check_contains(said("id,age,member,party\ne,1,no,red\n"), "the covariate \"share\"");
  check_contains(said("id,aeg,member,party,share\ne,1,no,red,1%\n"), "no covariate \"aeg\"");
  check_contains(said(head + "e,old,no,red,1%\n"), "line 2: the fit has numbers in the column \"age\"");
  check_contains(said(head + "e,1,2,red,1%\n"), "the fit has 0 and 1");
  check_contains(said(head + "e,1,no,red,0.1\n"), "the unit \"%\"");
  check_contains(said(head + "e,1,no,blue,1%\n"), "taken as missing: \"blue\"");
  check_contains(said(head + "E,1,no,red,1%\n"), "no covariate has a value for 1 new node: \"e\"");
  check_contains(said(head + "e,1,no,red,1%\ne,2,no,red,1%\n"), "line 3: the id \"e\" is repeated");
  check_contains(said("id,type,age\ne,cat,1\n"), "the fit has no type \"cat\"");
  check_contains(said_of_growth(input, {"source,target\na,c\n"}), "there is no new node");
  CHECK(grown(input, {"source,target\n", head + "e,1,no,red,1%\n"}).ids == std::vector<std::string>{"e"});
}

TEST_CASE("a table in memory need only have rows for the new nodes") {
  using enum GivenColumn::Kind;
  const auto table_of = [](const std::vector<GivenColumn>& columns) {
    GivenTable table;
    table.rows = static_cast<int>(columns[0].values.size());
    for (const GivenColumn& column : columns) table.names.push_back(column.name);
    table.read = [columns](int column, GivenTable::Reading) { return columns.at(column); };
    table.ids = GivenTable::Ids::column;
    return table;
  };
  GivenInput given;
  given.kind = GivenInput::Kind::edge_table;
  given.is_addition = true;
  given.tables["edges"] = table_of({{"source", text, {0}, {"a"}}, {"target", text, {0}, {"e"}}});
  given.tables["covariates"] = table_of({{"id", text, {0, 1}, {"e", "f"}}, {"age", numbers, {8, 9}, {}}});
  const MatchedInput matched = match_input(given, {}, nullptr);
  const std::string nodes = "id,age\na,3\nb,4\nc,5\nd,6\n";
  check_same_network(
      join_new_nodes(read_texts({club_edges, nodes}), matched.network, matched.choices).network,
      read_texts({club_edges + std::string("a,e\n"), nodes + "e,8\nf,9\n"}).network);
}
