// Finds a network's nodes by their ids and types, and numbers further ones.
#pragma once

#include <array>
#include <hetcov/io/network_files.hpp>

#include "io/formats/edge_list.hpp"

namespace hetcov {

class NodeFinder {
 public:
  static constexpr int any_type = -1;
  static constexpr int no_node = -1, several_nodes = -2;
  using EndTypes = std::array<int, 2>;

  /// The network must outlive the finder.
  explicit NodeFinder(const NamedNetwork& input, IdRule rule = IdRule::as_typed);

  const NamedNetwork& input() const { return input_; }
  const NameIndex& ids() const { return ids_; }
  /// Whether two of the network's own nodes, of different types, have one id.
  bool shares_ids() const { return shares_ids_; }

  /// The id's position in `ids()`, in this spelling or one that the rule allows; or −1.
  int find_id(std::string_view id) const;
  /// The latest node of this id and type; or `no_node`, or `several_nodes` if the type would tell.
  int node(int id, int type) const;
  int type_of(int node) const { return types_[node]; }
  /// Numbers a further node.
  int add(std::string_view id, int type);

  /// The type of exactly this name; or `any_type`.
  int find_type(std::string_view name) const;
  /// The type whose ids a column of this name holds; or `any_type`.
  int type_under(std::string_view heading) const;
  /// Why `find_type` failed.
  std::string unknown_type(std::string_view name) const;

 private:
  int link(int id, int type);

  const NamedNetwork& input_;
  IdRule rule_;
  NameIndex ids_, type_names_;
  std::vector<int> first_nodes_;  ///< For each id.
  std::vector<int> next_nodes_;   ///< For each node, one of the same id and another type; or `no_node`.
  std::vector<int> types_;
  bool shares_ids_ = false;
  /// The network's ids by what their spellings have in common, made when first needed; −1 if several agree.
  mutable NameIndex keys_;
  mutable std::vector<int> key_ids_;
};

/// The types of the ends of further edges: by their own columns of types, else by the names of the columns of
/// ids, else as in the network's edges. Where none tells, they are `any_type`.
class EndTyping {
 public:
  /// Both must outlive this. Throws InputError on an unknown type.
  EndTyping(const NodeFinder& finder, const EdgeList& list);

  /// `source` and `target` are the edge's ids in the finder, or −1.
  NodeFinder::EndTypes of(std::size_t edge, int source, int target) const;

 private:
  const NodeFinder& finder_;
  NodeFinder::EndTypes usual_ = {NodeFinder::any_type, NodeFinder::any_type};
  const std::array<std::vector<int>, 2>* listed_ = nullptr;  ///< Positions in `listed_types_`.
  std::vector<int> listed_types_;
};

/// A table of edges that may have any number of rows, with its lines. `known_ids` tell its header from a row.
EdgeList read_further_edges(const NetworkFiles& files, const NameIndex& known_ids, Notes& notes);

}  // namespace hetcov
