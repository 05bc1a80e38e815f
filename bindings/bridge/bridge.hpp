// What the Python and R packages call. It takes the steps of the program's commands, and gives named arrays.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "io/assembly/given_network.hpp"

namespace hetcov::bridge {

/// The options of `hetcov cluster`, spelled as keywords: {"one_mode", {"true"}} is --one-mode.
using Keywords = std::map<std::string, std::vector<std::string>>;

/// Matrices are flat, row after row, and everything counts from 0.
using Field = std::variant<std::vector<int>, std::vector<double>, std::vector<std::string>>;
using Answer = std::map<std::string, Field>;

/// Called on the caller's thread, many times a second, while the work goes on in others. Its argument is
/// progress, to be written as it is, or empty. If it throws, the work ends and the exception is passed on.
using Waiting = std::function<void(const std::string&)>;

inline GivenColumn::Kind column_kind(std::string_view name) {
  using enum GivenColumn::Kind;
  return name == "numbers" ? numbers : name == "text" ? text : categories;
}

/// By the names that both packages give them.
inline std::vector<std::pair<const char*, std::optional<GivenColumn>*>> optional_columns(
    GivenNetwork& network) {
  return {{"types", &network.types},
          {"truth", &network.truth},
          {"edge_times", &network.edge_times},
          {"edge_layers", &network.edge_layers},
          {"row_times", &network.row_times}};
}

/// Clusters `network`, or else the file that the keyword "graph" names.
Answer cluster(const Keywords& keywords, std::optional<GivenNetwork> network, const Waiting& waiting);

/// The ids, types, edges and layers of the file that the keyword "graph" names.
Answer read_graph(const Keywords& keywords, const Waiting& waiting);

/// One network of a config's only cell, with its true communities. `shuffle`: with its nodes in the order in
/// which users' methods get them.
Answer generate(const std::string& config, int replicate, bool shuffle, const Waiting& waiting);

struct ProgramCall {
  std::vector<std::string> command;    ///< The path of the program, and its arguments.
  std::string input;                   ///< Its standard input.
  std::vector<std::string> variables;  ///< NAME=VALUE, beside this process's environment.
  bool draws_bar = false;              ///< Progress redraws one line, as a terminal or a notebook can.
};

/// Gives the program's "output" and "warnings". A study has a process of its own, since a replicate cannot be
/// interrupted. If `waiting` throws, the program stops and saves as it does on Ctrl-C.
/// Throws InputError if the program finds its input bad, and std::runtime_error if it fails.
Answer call_program(const ProgramCall& call, const Waiting& waiting);

}  // namespace hetcov::bridge
