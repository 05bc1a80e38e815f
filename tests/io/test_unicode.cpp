// Accents in two forms, and bytes that are no text.
#include "io/reading.hpp"
#include "io/text/unicode.hpp"

using namespace hetcov;

TEST_CASE("letters and their marks are composed") {
  CHECK(composed("Zoe\u0308 Vie\u0323\u0302t \u0438\u0306 \u304B\u3099 \u1112\u1161\u11AB") ==
        "Zo\u00EB Vi\u1EC7t \u0439 \u304C \uD55C");
  CHECK(composed("q\u0308 \U0001F600 \xFF") == "q\u0308 \U0001F600 \xFF");
  NameIndex names;
  CHECK(add_in_any_form(names, "Vie\u0323\u0302t") == 0);
  CHECK(add_in_any_form(names, "Vi\u1EC7t") == 0);
  CHECK(add_in_any_form(names, "Viet") == 1);
}

TEST_CASE("bytes that are no UTF-8 are spelled out") {
  CHECK(valid_utf8("\u00E9\xE9 \xED\xA0\x80 \xF0\x9F") == "\u00E9\\xe9 \\xed\\xa0\\x80 \\xf0\\x9f");
}

TEST_CASE("a name in two forms of Unicode is one id, type, class, category or layer") {
  const std::string whole = "\u00E9", parts = "e\u0301";
  NetworkFiles files;
  files.truth = "class";
  files.layer_column = "kind";
  const FileTexts texts = {
      fmt::format("from,to,kind\n{0},b,{0}\nc,{1},{1}\nb,c,x\n", whole, parts),
      fmt::format("id,type,class,town\n{1},{0},{0},{0}\nb,{1},{1},{1}\nc,t,u,v\n", whole, parts)};
  const NamedNetwork input = read_texts(texts, files);
  CHECK(layered(input) == fmt::format("{0}: {1}-b {1}-c | x: b-c", whole, parts));
  CHECK(input.type_names == std::vector<std::string>{whole, "t"});
  CHECK(input.truth == Labels{0, 0, 1});
  CHECK(input.covariate_names == std::vector<std::string>{"town=" + whole, "town=v"});
  CHECK(input.warnings.empty());

  const std::string typed = fmt::format("from,to,from_type,to_type\n1,1,{0},t\n2,1,{1},t\n", whole, parts);
  CHECK(outcome({typed}) == fmt::format("1({0}) 2({0}) 1(t) | 1-1 2-1", whole));
  const std::string edges = fmt::format("from,to\n{},b\nc,{}\n", whole, parts);
  CHECK(outcome({edges}) == fmt::format("{0} b c | {0}-b {0}-c", whole));
  files = {};
  files.ids = IdRule::as_typed;
  CHECK(read_texts({edges}, files).ids.size() == 4);
}
