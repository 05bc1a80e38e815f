// What the Python and R packages call: the library's API, with keywords for options and tables for answers.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "io/given/given_input.hpp"

namespace hetcov::bridge {

using Texts = std::vector<std::string>;
/// {"one_mode", {"true"}} is the program's --one-mode.
using Keywords = std::map<std::string, Texts>;

class Fit;
using FitHandle = std::shared_ptr<Fit>;

/// Matrices are flat, row after row.
using Field = std::variant<std::vector<int>, std::vector<double>, Texts, FitHandle>;
using Table = std::vector<std::pair<std::string, Field>>;
/// Each has the table "warnings": the "text" of each, and the "keyword" that would help.
using Answer = std::map<std::string, Table>;

struct Caller {
  int first = 0;             ///< Where its language starts to count.
  std::string equals = "=";  ///< Between a keyword and its value.
  /// Called on the caller's thread, many times a second, while the work goes on in others. Its argument is
  /// progress, to be written as it is, or empty. If it throws, the work ends and the exception is passed on.
  std::function<void(const std::string&)> waiting;
};

/// Clusters `input`, or else the files that the keywords name. Its tables are read on the caller's thread.
Answer cluster(const Keywords& keywords, std::optional<GivenInput> input, const Caller& caller);

/// The same answer, from a clustering file.
Answer load(const std::string& path, const Caller& caller);

/// bridge/questions.cpp lists the questions. `input` holds pairs or new nodes.
Answer ask(Fit& fit, const std::string& question, const Keywords& keywords, std::optional<GivenInput> input,
           const Caller& caller);

/// Those of its clustering file, for pickle and saveRDS.
std::string to_bytes(Fit& fit, const Caller& caller);
FitHandle from_bytes(std::string bytes);

/// One network of a config's only cell, with its true communities.
Answer generate(const Keywords& keywords, const std::string& config, const Caller& caller);

/// `files` has the paths of the code that the config names, each followed by its bytes. `draws_bar`: the
/// caller can redraw a line, as a terminal or a notebook can.
Answer run(const Keywords& keywords, const std::string& config, const Texts& files,
           const std::string& program, const Texts& variables, bool draws_bar, const Caller& caller);

/// The table "study", as `hetcov summary` prints it.
Answer study_table(const std::string& path, bool replicates, const Caller& caller);

}  // namespace hetcov::bridge
