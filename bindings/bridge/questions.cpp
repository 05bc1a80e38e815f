// What a package can ask of a fit. Nodes and types are answered as positions, from 0.
#include <fmt/format.h>

#include <hetcov/core/error.hpp>
#include <limits>
#include <nlohmann/json.hpp>

#include "api/cluster.hpp"
#include "api/fit.hpp"
#include "bridge/fit.hpp"
#include "bridge/shared_steps.hpp"
#include "core/each.hpp"
#include "core/sparse.hpp"
#include "io/detect/edge_columns.hpp"
#include "io/given/given_graph.hpp"
#include "io/text/name_index.hpp"
#include "network/snapshots.hpp"
#include "settings/blockmodel_json.hpp"

namespace hetcov::bridge {
namespace {

constexpr int largest_count = std::numeric_limits<int>::max();

struct Question {
  Fit& fit;
  const Keywords& keywords;
  std::optional<GivenInput> given;
  Call& call;
  int first;

  void read(const Options& options) const { read_options(options, given_options(keywords, options)); }
};

/// Names with known classes, and otherwise numbers.
Field cluster_field(const NamedNetwork& input, const Texts& names) {
  if (!input.known.empty()) return names;
  return each(names, [](const std::string& number) { return std::stoi(number); });
}

/// A column for each name that a cluster has in any type. `each_entry` gives node, cluster and probability.
Table membership_table(const NamedNetwork& input, const FittedModel& model, const std::vector<int>& types,
                       int first, const auto& each_entry) {
  NameIndex names;
  std::vector<std::vector<int>> columns;
  for (const Texts& of_type : model_cluster_names(input, model, first))
    columns.push_back(each(of_type, [&](const std::string& name) { return names.add(name); }));
  const std::size_t width = names.size();
  std::vector<double> probabilities(types.size() * width);
  each_entry([&](int node, int cluster, double probability) {
    const std::vector<int>& of_type = columns[types[node]];
    if (cluster < std::ssize(of_type)) probabilities[node * width + of_type[cluster]] = probability;
  });
  return {{"cluster", cluster_field(input, names.names())}, {"probability", std::move(probabilities)}};
}

Answer ask_membership(Question& asked) {
  Answer answer;
  asked.fit.use(asked.call, [&](SavedClustering& fit) {
    const FittedModel& model = asked.fit.model_so_far();
    answer["membership"] =
        membership_table(fit.input, model, fit.input.network.types, asked.first, [&](const auto& take) {
          for_each_entry(model.membership, [&](std::int64_t entry, int node, int cluster) {
            take(node, cluster, model.membership.value(entry));
          });
        });
  });
  return answer;
}

/// The members of a Blockmodel that a fit fills in, with names in place of positions.
std::string laws_json(const NamedNetwork& input, const Blockmodel& model) {
  nlohmann::ordered_json all = blockmodel_json(model), laws;
  for (auto& law : all["block_degrees"]) law = {{"values", law["values"]}, {"shares", law["shares"]}};
  for (auto& law : all["variables"]) {
    const auto names = input.covariate_names.begin() + law["column"].get<int>();
    law["type"] = input.type_names[law["type"].get<int>()];
    law["columns"] = Texts(names, names + std::ssize(law["means"].front()));
    law.erase("column");
  }
  for (const char* key :
       {"directed", "snapshots", "switch_probability", "block_degrees", "weights", "variables"})
    laws[key] = std::move(all[key]);
  return laws.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
}

Answer ask_parameters(Question& asked) {
  Answer answer;
  asked.fit.use_model(asked.call, [&](const NamedNetwork& input, const FittedModel& model) {
    const Blockmodel& parameters = model.parameters;
    std::vector<int> types;
    for (int type = 0; type < std::ssize(model.communities); ++type)
      types.insert(types.end(), model.communities[type], type);
    answer["blocks"] = {
        {"type", types},
        {"cluster", cluster_field(input, joined(model_cluster_names(input, model, asked.first)))},
        {"nodes", parameters.block_sizes()}};
    answer["rates"] = {{"rate", joined(parameters.layers(), flattened)},
                       {"rate_low", joined(model.rate_low, flattened)},
                       {"rate_high", joined(model.rate_high, flattened)}};
    answer["names"] = {
        {"layers", input.layer_names}, {"columns", input.covariate_names}, {"features", input.feature_names}};
    answer["laws"] = {{"json", Texts{laws_json(input, parameters)}}, {"words", flattened(parameters.words)}};
  });
  return answer;
}

/// The columns that the fit's edges had, or that are named like its two sides, or like any edges'.
std::array<int, 2> pair_columns(const Texts& names, const std::vector<std::array<Synonyms, 2>>& ends) {
  for (const auto& [of_source, of_target] : ends) {
    const std::optional<int> source = find_name(names, of_source), target = find_name(names, of_target);
    if (source && target && source != target) return {*source, *target};
  }
  if (names.size() == 2) return {0, 1};
  refuse_file("pairs",
              "expected two columns, or two that are called source and target; found " + listed(names));
}

Answer ask_pairs(Question& asked) {
  std::vector<std::array<Synonyms, 2>> ends;
  asked.fit.use(asked.call, [&](const SavedClustering& fit) {
    asked.fit.model_so_far();
    const NetworkFiles choices = choices_for_new_nodes(fit.record);
    if (!choices.source_column.empty() && !choices.target_column.empty())
      ends.push_back({Synonyms{choices.source_column}, Synonyms{choices.target_column}});
    if (const Texts sides = picked(fit.input.type_names, fit.input.end_types); !sides.empty())
      ends.push_back({Synonyms{sides[0]}, Synonyms{sides[1]}});
  });
  ends.push_back({source_synonyms(), target_synonyms()});
  const GivenTable& table = asked.given.value().tables.at("edges");
  const auto texts = [&](std::optional<int> column) {
    return column ? each(read_ids(table, *column, "pairs", asked.first), &GivenId::text) : Texts();
  };
  const auto [source, target] = pair_columns(table.names, ends);
  const GivenPairs given{texts(source), texts(target), texts(find_name(table.names, {"source_type"})),
                         texts(find_name(table.names, {"target_type"})), asked.first};
  Answer answer;
  asked.fit.use_model(asked.call, [&](const NamedNetwork& input, const FittedModel& model) {
    std::vector<PredictedEdge> pairs = find_pairs(input, given);
    predict_edges(input.network, model, pairs);
    answer["edges"] = {{"probability", each(pairs, &PredictedEdge::probability)}};
  });
  return answer;
}

Answer ask_top(Question& asked) {
  int count = 0;
  asked.read({{"top", "N", "", whole_number(count, 1, largest_count), Option::required}});
  Answer answer;
  asked.fit.use_model(asked.call, [&](const NamedNetwork& input, const FittedModel& model) {
    const std::vector<PredictedEdge> edges = top_edges(input, model, count);
    answer["edges"] = {{"source", each(edges, &PredictedEdge::source)},
                       {"target", each(edges, &PredictedEdge::target)},
                       {"probability", each(edges, &PredictedEdge::probability)}};
  });
  return answer;
}

Answer ask_new_nodes(Question& asked) {
  NetworkFiles files;
  asked.fit.use(asked.call, [&](const SavedClustering& fit) {
    asked.fit.model_so_far();
    files = choices_for_new_nodes(fit.record);
  });
  if (asked.keywords.contains("weight")) files.unweighted = false;
  if (std::optional<GivenInput>& given = asked.given) {
    given->is_addition = true;
    // The new nodes may come in another kind of container than the fitted ones.
    using enum GivenInput::Kind;
    if (given->kind != file && given->kind != edge_table) files.source_column = files.target_column = "";
    if (!given->tables.contains("covariates") ||
        !std::ranges::contains(given->tables.at("covariates").names, files.id_column))
      files.id_column = "";
  }
  const Options options =
      Options{{"edges", "FILE", "", into(files.edges), Option::operand}} +
      reading_options(files,
                      {"nodes",  "features",  "layer",   "ignore",   "weight",      "unweighted",  "repeats",
                       "id",     "type",      "source",  "target",   "source_type", "target_type", "ids",
                       "header", "delimiter", "decimal", "encoding", "sheet",       "no_comments"});
  read_keywords(options, asked.keywords, asked.given, files);
  std::optional<MatchedInput> matched = match_given(std::move(asked.given), files, asked.call);
  Answer answer;
  asked.fit.use_model(asked.call, [&](const NamedNetwork& input, const FittedModel& model) {
    ExtendedNetwork extended = matched ? join_new_nodes(input, std::move(matched->network), matched->choices)
                                       : read_new_nodes(input, files);
    if (matched) extended.notes.insert_range(extended.notes.begin(), matched->notes);
    const Placement placed = place(std::move(extended), model, asked.call.observer());
    answer["nodes"] =
        table_of([&](RowSink& rows) { put_placement(rows, input, model, placed, asked.first); });
    answer["membership"] = membership_table(input, model, placed.types, asked.first, [&](const auto& take) {
      for (int node = 0; node < placed.membership.rows(); ++node) {
        for (int cluster = 0; cluster < placed.membership.cols(); ++cluster)
          take(node, cluster, placed.membership(node, cluster));
      }
    });
    if (matched) answer["own"] = own_ids(*matched, placed.id_positions);
  });
  return answer;
}

Answer ask_check(Question& asked) {
  int samples = 0;
  std::uint64_t seed = 1;
  std::string path;
  asked.read({{"samples", "N", "", whole_number(samples, 20, 100'000), Option::required},
              {"seed", "S", "", into_seed(seed)},
              {"output", "FILE", "", into(path)}});
  if (!path.empty()) check_fit_path(path);
  std::vector<CheckedStatistic> check;
  asked.fit.use_model(asked.call, [&](const NamedNetwork& input, const FittedModel& model) {
    check = check_fit(input.network, model, samples, seed);
  });
  if (!path.empty()) asked.fit.save(asked.call, path, check);
  return {{"check", table_of([&](RowSink& rows) { put_check(rows, check); })}};
}

Answer ask_sample(Question& asked) {
  std::uint64_t seed = 1;
  int replicate = 0;
  asked.read({{"seed", "S", "", into_seed(seed)},
              {"replicate", "J", "", whole_number(replicate, 0, largest_count)}});
  Answer answer;
  asked.fit.use_model(asked.call, [&](const NamedNetwork&, const FittedModel& model) {
    const std::uint64_t own = replicate_seed(seed, model.parameters, replicate);
    answer = sample_answer(sample_network(model.parameters, own), own, asked.first);
  });
  return answer;
}

Answer ask_to_save(Question& asked) {
  std::string path;
  asked.read({{"path", "FILE", "", into(path), Option::required}});
  check_fit_path(path);
  asked.fit.save(asked.call, path);
  return {};
}

}  // namespace

Answer ask(Fit& fit, const std::string& question, const Keywords& keywords, std::optional<GivenInput> input,
           const Caller& caller) {
  static const std::map<std::string, Answer (*)(Question&)> questions = {
      {"membership", ask_membership}, {"parameters", ask_parameters},
      {"pairs", ask_pairs},           {"top", ask_top},
      {"new_nodes", ask_new_nodes},   {"check", ask_check},
      {"sample", ask_sample},         {"save", ask_to_save}};
  return Call::answer(caller, [&](Call& call) {
    Question asked{fit, keywords, std::move(input), call, caller.first};
    return questions.at(question)(asked);
  });
}

}  // namespace hetcov::bridge
