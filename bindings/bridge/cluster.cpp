// `cluster` and `load`, with their results as tables.
#include "api/cluster.hpp"

#include <cmath>
#include <hetcov/metrics/agreement.hpp>
#include <nlohmann/json.hpp>

#include "api/fit.hpp"
#include "bridge/fit.hpp"
#include "bridge/shared_steps.hpp"
#include "core/each.hpp"
#include "core/interrupt.hpp"
#include "core/stopwatch.hpp"
#include "io/write_clusters.hpp"
#include "summaries/block_summary.hpp"

namespace hetcov::bridge {
namespace {

void put_blocks(RowSink& rows, const NamedNetwork& input, const std::vector<NodeBlock>& blocks,
                const std::vector<double>& confidence, int first) {
  rows.text("type").text("cluster").text("nodes");
  if (!confidence.empty()) rows.text("confidence");
  rows.end_row();
  for (const NodeBlock& block : blocks) {
    rows.text(input.type_names[block.type]).integer(block.cluster + first).integer(std::ssize(block.nodes));
    double sum = 0;
    for (const int node : block.nodes) sum += confidence.empty() ? 0 : confidence[node];
    if (!confidence.empty()) rows.number(sum / static_cast<double>(block.nodes.size()));
    rows.end_row();
  }
}

void put_evidence(RowSink& rows, const Texts& type_names, const std::vector<KCandidate>& candidates) {
  for (const std::string& type : type_names) rows.text(type_names.size() == 1 ? "k" : "k_" + type);
  rows.text("log_evidence").end_row();
  for (const KCandidate& candidate : candidates) {
    for (const int count : candidate.communities) rows.integer(count);
    rows.number(candidate.log_evidence).end_row();
  }
}

void put_scores(RowSink& rows, const NamedNetwork& input, const Labels& labels) {
  rows.text("type").text("nodes").text("accuracy").text("ari").text("nmi").end_row();
  int type = 0;
  for (const Agreement& score : agreement_by_type(input.network, input.truth, labels))
    rows.text(input.type_names[type++])
        .integer(score.nodes)
        .number(1 - score.misclustering)
        .number(score.ari)
        .number(score.nmi)
        .end_row();
}

Answer cluster_answer(const NamedNetwork& input, const ClusteringRecord& record, int first) {
  const Clustering& clustering = record.clustering;
  const Labels labels = numbered_by_appearance(input.network, clustering.labels);
  const std::vector<NodeBlock> blocks = blocks_of(input.network, labels);
  Answer answer;
  answer["nodes"] = table_of([&](RowSink& rows) { put_clusters(rows, input, clustering, first); });
  answer["blocks"] =
      table_of([&](RowSink& rows) { put_blocks(rows, input, blocks, clustering.confidence, first); });
  if (!record.candidates.empty())
    answer["evidence"] =
        table_of([&](RowSink& rows) { put_evidence(rows, input.type_names, record.candidates); });
  if (!input.truth.empty())
    answer["scores"] = table_of([&](RowSink& rows) { put_scores(rows, input, labels); });
  answer["fit"] = {{"network", Texts{describe_network(input)}},
                   {"method", Texts{record.method}},
                   {"type_names", input.type_names},
                   {"k", record.communities},
                   {"alpha", std::vector{clustering.alpha}},
                   {"change_probability", clustering.change_probability},
                   {"edge_rates", blocks.size() <= most_tabulated_blocks ? edge_rates(input.network, blocks)
                                                                         : std::vector<double>{}},
                   {"embedding", flattened(clustering.embedding)},
                   {"labels", labels}};
  if (const auto names = cluster_names(input, labels); !names.empty()) {
    answer["blocks"].emplace_back(
        "name", each(blocks, [&](const NodeBlock& block) { return names[block.type][block.cluster]; }));
  }
  if (const std::optional<FittedModel>& model = record.model) {
    answer["fit"].emplace_back("log_evidence", std::vector{model->log_evidence});
    if (model->known.empty()) return answer;
    answer["nodes"].emplace_back("plausibility", model->plausibility);
    answer["doubtful"] = {{"node", doubtful_nodes(*model)}};
  }
  return answer;
}

/// Where the caller has its own values of the column.
std::vector<int> origin_of(const std::optional<GivenColumn>& column) {
  return {column ? column->origin : -1};
}

}  // namespace

Answer cluster(const Keywords& keywords, std::optional<GivenInput> given, const Caller& caller) {
  return Call::answer(caller, [&](Call& call) {
    ClusterRequest request;
    read_keywords(cluster_options(request, builtin_methods()), keywords, given, request.files);
    std::optional<MatchedInput> matched = match_given(std::move(given), request.files, call);
    Table origins;
    if (matched)
      origins = {{"type", origin_of(matched->network.types)}, {"known", origin_of(matched->network.known)}};
    Answer answer;
    call.in_background([&] {
      const ClusterJob job(request, builtin_methods(), call.observer());
      AssembledNetwork input = matched ? assemble_network(std::move(matched->network), matched->choices)
                                       : AssembledNetwork{read_network(request.files), {}};
      if (matched) input.notes.insert(input.notes.begin(), matched->notes.begin(), matched->notes.end());
      ClusteringRecord record = job.plan(input);
      const Stopwatch fitting;
      job.fit(input, record);
      const double seconds = fitting.seconds();
      check_interrupt();
      answer = cluster_answer(input, record, caller.first);
      job.save(input, record, call.spelling());
      if (matched) answer["own"] = own_ids(*matched, input.id_positions), answer["origins"] = origins;
      SavedClustering kept{std::move(static_cast<NamedNetwork&>(input)), std::move(record)};
      answer["fit"].append_range(
          Table{{"seconds", std::vector{seconds}},
                {"notes", call.notes()},
                {"warnings", call.warnings()},
                {"handle", std::make_shared<Fit>(std::move(kept), "the fit", request.threads)}});
    });
    return answer;
  });
}

Answer load(const std::string& path, const Caller& caller) {
  return Call::answer(caller, [&](Call& call) {
    Answer answer;
    call.in_background([&] {
      SavedClustering saved = load_fit(path);
      answer = cluster_answer(saved.input, saved.record, caller.first);
      Texts notes, warnings;
      if (!saved.record.model) notes.push_back(printable(path) + " holds no model, only clusters");
      if (saved.record.is_partial) notes.emplace_back("of the network it holds only the sum of the edges");
      for (const std::string& note : saved.input.notes) {
        note.starts_with(warning_mark) ? warnings.push_back(note.substr(warning_mark.size()))
                                       : notes.push_back(note);
      }
      for (const std::string& note : saved.record.clustering.notes) notes.push_back("model: " + note);
      warnings.append_range(saved.record.clustering.warnings);
      const auto config = nlohmann::json::parse(saved.record.config_json);
      answer["fit"].append_range(
          Table{{"seconds", std::vector{std::nan("")}},
                {"seed", Texts{config.value("seed", nlohmann::json()).dump()}},
                {"notes", notes},
                {"warnings", warnings},
                {"handle", std::make_shared<Fit>(std::move(saved), path, std::nullopt)}});
    });
    return answer;
  });
}

}  // namespace hetcov::bridge
