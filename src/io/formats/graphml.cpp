// GraphML, as NetworkX, igraph, Gephi, Cytoscape and yEd write it. Nested graphs are flattened.
#include <map>
#include <set>

#include "io/formats/graph_builder.hpp"
#include "io/text/xml_document.hpp"

namespace hetcov {
namespace {

class GraphmlReader {
 public:
  GraphmlReader(const Reading& reading, EdgeList& list)
      : document_(list.file, reading.input.rows().take_all()), graph_(reading, list) {}

  void read() {
    const pugi::xml_node root = document_.root();
    if (local_name(root.name()) != "graphml" || !child_named(root, "graph"))
      document_.refuse(root, "expected a <graph> within <graphml>");
    for_each_child(root, "key", [&](pugi::xml_node key) { read_key(key); });
    for_each_child(root, "graph", [&](pugi::xml_node graph) {
      if (graph_.takes_network(graph.attribute("id").value())) read_graph(graph);
    });
    // These programs make up the ids, and keep the user's in an attribute.
    const bool has_made_up_ids = graph_.ids_count_nodes("n") || graph_.has_node_attribute("SUID") ||
                                 (graph_.is_from_gephi() && graph_.ids_count_nodes(""));
    graph_.finish(has_made_up_ids ? Synonyms{"name", "label"} : Synonyms{});
  }

 private:
  using Keys = std::map<std::string_view, std::string_view>;

  void read_key(pugi::xml_node key) {
    const std::string_view id = document_.require(key, "id"), domain = key.attribute("for").as_string("all");
    const std::string_view name = key.attribute("attr.name").as_string(id.data());
    const pugi::xml_node fallback = child_named(key, "default");
    if (domain == "node" || domain == "all") {
      node_keys_[id] = name;
      if (key.attribute("attr.type").value() == std::string_view("string")) text_keys_.insert(id);
      if (fallback) graph_.set_node_default(name, fallback.child_value());
    }
    if (domain == "edge" || domain == "all") {
      edge_keys_[id] = name;
      if (fallback) graph_.set_edge_default(name, fallback.child_value());
    }
  }

  std::string_view name_of(pugi::xml_node data, const Keys& keys) const {
    const std::string_view key = document_.require(data, "key");
    const auto found = keys.find(key);
    return found == keys.end() ? key : found->second;
  }

  void read_node(pugi::xml_node node) {
    graph_.add_node(document_.require(node, "id"), document_.line_of(node));
    for_each_child(node, "data", [&](pugi::xml_node data) {
      const auto is_label = [](pugi::xml_node part) { return local_name(part.name()) == "NodeLabel"; };
      if (const pugi::xml_node label = data.find_node(is_label)) {
        graph_.set_node_attribute("label", trimmed(label.child_value()));
      } else {
        graph_.set_node_attribute(name_of(data, node_keys_), data.text().get(),
                                  text_keys_.contains(data.attribute("key").value()));
      }
    });
    for_each_child(node, "graph", [&](pugi::xml_node nested) { read_graph(nested); });
  }

  void read_graph(pugi::xml_node graph) {
    for (const pugi::xml_node child : graph.children()) {
      const std::string_view kind = local_name(child.name());
      if (kind == "hyperedge")
        document_.refuse(child, "hyperedges are not read; make each a node of a second type");
      if (kind == "locator")
        document_.refuse(child, "the graph lies in another file, and no other file is opened");
      if (kind == "node") read_node(child);
      if (kind != "edge") continue;
      graph_.add_edge(document_.require(child, "source"), document_.require(child, "target"),
                      document_.line_of(child));
      if (!child.attribute("directed")
               .as_bool(graph.attribute("edgedefault").value() != std::string_view("undirected")))
        graph_.mark_undirected();
      for_each_child(child, "data", [&](pugi::xml_node data) {
        graph_.set_edge_attribute(name_of(data, edge_keys_), data.text().get());
      });
    }
  }

  XmlDocument document_;
  GraphBuilder graph_;
  Keys node_keys_, edge_keys_;
  std::set<std::string_view> text_keys_;
};

}  // namespace

extern const Format graphml_format = {
    "graphml", "GraphML", [](const Reading& reading) { return xml_root_name(reading.head()) == "graphml"; },
    [](const Reading& reading, EdgeList& list) { GraphmlReader(reading, list).read(); }};

}  // namespace hetcov
