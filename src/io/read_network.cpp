// Joins the edge list, the node table and the features into one network.
#include <fmt/format.h>

#include <hetcov/core/error.hpp>
#include <hetcov/io/network_files.hpp>

#include "io/assembly/finish_network.hpp"
#include "io/assembly/node_register.hpp"
#include "io/assembly/sparse_features.hpp"
#include "io/assembly/timeline.hpp"
#include "io/detect/lookalikes.hpp"
#include "io/detect/settle.hpp"
#include "io/formats/format.hpp"

namespace hetcov {
namespace {

void check_file_choices(const NetworkFiles& files) {
  if ((files.edges == "-") + (files.nodes == "-") + (files.features == "-") > 1) {
    throw InputError("only one file can be standard input");
  }
  if (files.unweighted && !files.weight_column.empty())
    throw InputError("⟦weight⟧ and ⟦unweighted⟧ contradict each other");
  if (files.one_mode && (files.bipartite || !files.source_type_column.empty()))
    throw InputError("⟦one_mode⟧ contradicts ⟦bipartite⟧, ⟦sides⟧ and ⟦source_type⟧");
  if (files.source_type_column.empty() != files.target_type_column.empty() ||
      (files.bipartite && !files.source_type_column.empty()))
    throw InputError("⟦source_type⟧ and ⟦target_type⟧ go together, and take the place of ⟦bipartite⟧");
  const std::vector<std::string>& sides = files.side_names;
  if (!sides.empty() && (sides.size() != 2 || sides[0] == sides[1] || sides[0].empty() || sides[1].empty()))
    throw InputError("⟦sides⟧: expected two names, as in user,movie");
  check_time_choices(files);
}

void check_node_columns_exist(const NetworkFiles& files, const EdgeList& list) {
  const bool names_node_column = !files.truth.empty() || !files.known.empty() || !files.ignore.empty() ||
                                 !files.categorical.empty() || !files.id_column.empty() ||
                                 !files.type_column.empty() || !files.node_time_column.empty();
  if (names_node_column && files.nodes.empty() && !list.attributes) {
    throw InputError(
        "⟦truth⟧, ⟦known⟧, ⟦ignore⟧, ⟦categorical⟧, ⟦id⟧, ⟦type⟧ and ⟦node_time⟧ name columns of the node "
        "table: give "
        "⟦nodes⟧");
  }
}

/// Names that a file declares one by one are meant to differ.
void note_lookalikes(const EdgeList& list, const std::vector<std::string>& type_names,
                     const Evidence& evidence) {
  const bool are_meant =
      evidence.files.ids != IdRule::detect || (list.declares_nodes && evidence.files.nodes.empty());
  for (const EdgeSide& side : list.sides) {
    const std::string remark = describe_lookalikes(side.ids);
    if (remark.empty()) continue;
    if (are_meant || describe_lookalikes(evidence.table.distinct_ids) == remark) {
      evidence.notes.push_back("the ids " + remark);
    } else {
      warn(evidence.notes,
           fmt::format("the ids {}; say ⟦ids any-case⟧, ⟦ids numbers⟧ or ⟦ids as-typed⟧", remark));
    }
  }
  NameIndex types;
  for (const std::string& name : type_names) types.add(name);
  if (const std::string remark = describe_lookalikes(types); !remark.empty())
    warn(evidence.notes, fmt::format("the types {}; spell each type one way", remark));
}

}  // namespace

NamedNetwork read_network(const NetworkFiles& given) {
  NetworkFiles files = given;
  files.bipartite = files.bipartite || !files.side_names.empty();
  check_file_choices(files);
  NamedNetwork result;
  std::optional<InputFile> edge_file, node_file;
  edge_file.emplace(files.edges, files.edge_format, Contents::edges, result.notes);
  const bool has_node_sheet = edge_file->has_sheet_of(Contents::nodes) &&
                              edge_file->has_sheet_of(Contents::edges) && files.edge_format.sheet.empty();
  if (files.nodes.empty() && files.edges != "-" && (has_node_sheet || !files.node_format.sheet.empty()))
    files.nodes = files.edges;
  if (files.nodes.empty() && edge_file->has_other_sheets())
    note_file(result.notes, edge_file->name(),
              "no other sheet is read; ⟦sheet nodes=NAME⟧ adds a node table");
  if (!files.nodes.empty()) node_file.emplace(files.nodes, files.node_format, Contents::nodes, result.notes);

  EdgeList list = read_edge_list(
      {*edge_file, files, node_file ? likely_node_ids(*node_file) : NameIndex(), result.notes});
  edge_file.reset();
  check_node_columns_exist(files, list);
  const NodeTable table = read_node_table(node_file ? &*node_file : nullptr, files, list, result.notes);
  node_file.reset();

  const Individuals individuals(table);
  const Evidence evidence{files, table.times.exists() ? individuals.first_rows : table, result.notes};
  settle_first_row(list, evidence);
  settle_weights(list, evidence);
  check_ends(list, evidence);
  settle_sides(list, evidence);
  settle_missing_ends(list, evidence);
  settle_spellings(list, evidence);

  NodeRegister nodes(list, evidence);
  SparseFeatures features;
  if (!files.features.empty()) {
    const FeatureRows rows{std::bind_front(&NodeRegister::node_in_row, &nodes), nodes.matrix_order()};
    features = read_sparse_features(files, list, rows, result.notes);
  }
  note_lookalikes(list, nodes.type_names, evidence);

  result.ids = std::move(nodes.ids);
  result.type_names = std::move(nodes.type_names);
  result.network.types = std::move(nodes.types);
  if (list.has_sides()) result.end_types = types_of_ends(list.edges, result.network.types);
  list.sides.clear();
  finish_network(table, individuals.rows, std::move(features), std::move(list), files, result);
  return result;
}

}  // namespace hetcov
