#include "bridge/shared_steps.hpp"

#include <fmt/format.h>

#include <hetcov/core/error.hpp>

#include "api/sample.hpp"
#include "core/each.hpp"
#include "core/sparse.hpp"
#include "metrics/partition.hpp"

namespace hetcov::bridge {

void read_keywords(const Options& options, const Keywords& keywords, const std::optional<GivenInput>& given,
                   NetworkFiles& files) {
  const bool is_in_memory = given && given->kind != GivenInput::Kind::file;
  const GivenOptions values = given_options(keywords, options);
  for (const Option& option : options) {
    if (is_in_memory && option.use == Option::files_only && values.contains(option.name))
      throw InputError(fmt::format("⟦{}⟧ does not apply to this kind of graph", option.name));
  }
  read_options(options, values);
  if (is_in_memory) files.edges = "graph";
}

std::optional<MatchedInput> match_given(std::optional<GivenInput> given, const NetworkFiles& files,
                                        const Call& call) {
  if (!given) return std::nullopt;
  return match_input(std::move(*given), files, [&](const NetworkFiles& of_graph) {
    NamedNetwork read;
    call.in_background([&] { read = read_network(of_graph); });
    return read;
  });
}

Table own_ids(const MatchedInput& matched, const std::vector<int>& id_positions) {
  return {{"origin", each<int>(id_positions, [&](int position) { return matched.ids[position].origin; })},
          {"level", each<int>(id_positions, [&](int position) { return matched.ids[position].level; })}};
}

Answer sample_answer(const Sample& sample, std::uint64_t seed, int first) {
  const Network& network = sample.network;
  const SparseMatrix& features = network.covariates.features;
  std::vector<int> rows;
  std::vector<double> values;
  for_each_entry(features, [&](std::int64_t entry, int node, int) {
    rows.push_back(node);
    values.push_back(features.value(entry));
  });
  Answer answer;
  answer["edges"] = table_of([&](RowSink& sink) { put_sample_edges(sink, network, first); });
  answer["nodes"] = table_of([&](RowSink& sink) { put_sample_nodes(sink, sample, first, first); });
  answer["features"] = {{"rows", std::move(rows)},
                        {"columns", features.indices},
                        {"values", std::move(values)},
                        {"width", std::vector{features.cols}}};
  answer["network"] = {{"directed", std::vector{network.directed ? 1 : 0}},
                       {"k", groups_by_type(network, sample.labels)},
                       {"seed", Texts{std::to_string(seed)}}};
  return answer;
}

}  // namespace hetcov::bridge
