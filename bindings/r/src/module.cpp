// Copies vectors between R and the bridge. Positions count from 0 on both sides of this file.
#include <R_ext/Rdynload.h>

#include <cpp11.hpp>
#include <cpp11/declarations.hpp>
#include <hetcov/core/error.hpp>

#include "bridge/bridge.hpp"

namespace hetcov::bridge {
namespace {

using Texts = std::vector<std::string>;

/// Guarding each string by itself, as cpp11 would, takes several microseconds an id.
Texts texts_of(SEXP texts) {
  std::vector<const char*> letters(cpp11::strings(texts).size());
  cpp11::unwind_protect([&] {
    for (R_xlen_t i = 0; i < std::ssize(letters); ++i)
      letters[i] = Rf_translateCharUTF8(STRING_ELT(texts, i));
  });
  return {letters.begin(), letters.end()};
}

std::string text_of(SEXP text) {
  return cpp11::as_cpp<std::string>(text);
}

template <class Number>
std::vector<Number> numbers_of(SEXP vector) {
  const cpp11::r_vector<Number> checked(vector);
  if (checked.empty()) return {};
  const auto* first = static_cast<const Number*>(cpp11::safe[DATAPTR_RO](vector));
  return {first, first + checked.size()};
}

Keywords keywords_of(const cpp11::list& options) {
  Keywords keywords;
  for (const std::string& keyword : texts_of(options.names())) keywords[keyword] = texts_of(options[keyword]);
  return keywords;
}

Entries entries_of(const cpp11::list& entries) {
  return {numbers_of<int>(entries["rows"]), numbers_of<int>(entries["columns"]),
          numbers_of<double>(entries["values"])};
}

GivenColumn column_of(const cpp11::list& column) {
  return {text_of(column["name"]), column_kind(text_of(column["kind"])), numbers_of<double>(column["values"]),
          texts_of(column["levels"])};
}

GivenNetwork network_of(const cpp11::list& given) {
  GivenNetwork network;
  network.ids = texts_of(given["ids"]);
  network.edges = entries_of(given["edges"]);
  network.is_square_matrix = cpp11::as_cpp<bool>(given["is_square_matrix"]);
  const Texts end_names = texts_of(given["end_names"]);
  network.end_names = {end_names.at(0), end_names.at(1)};
  for (const auto& [name, column] : optional_columns(network)) {
    if (given[name] != R_NilValue) *column = column_of(given[name]);
  }
  for (SEXP column : cpp11::list(given["covariates"])) network.covariates.push_back(column_of(column));
  for (SEXP column : cpp11::list(given["unread_edge_columns"]))
    network.unread_edge_columns.push_back(column_of(column));
  network.features = {entries_of(given["features"]), texts_of(given["feature_names"])};
  return network;
}

/// Bad input comes back as the field "refusal", of which R makes a condition.
SEXP answer_of(const std::function<Answer()>& work) {
  Answer answer;
  try {
    answer = work();
  } catch (const InputError& error) {
    answer = {{"refusal", Texts{error.what()}}};
  }
  cpp11::writable::list fields(static_cast<R_xlen_t>(answer.size()));
  Texts names;
  for (const auto& [name, field] : answer) {
    fields[static_cast<R_xlen_t>(names.size())] =
        std::visit([](const auto& values) { return cpp11::as_sexp(values); }, field);
    names.push_back(name);
  }
  fields.names() = names;
  return fields;
}

void wait_silently(const std::string&) {
  cpp11::check_user_interrupt();
}

Waiting waiting_in_r(SEXP progress) {
  return [shows = cpp11::as_cpp<bool>(progress)](const std::string& news) {
    cpp11::check_user_interrupt();
    if (shows && !news.empty()) cpp11::unwind_protect([&] { REprintf("%s", news.c_str()); });
  };
}

SEXP cluster_from_r(SEXP options, SEXP given, SEXP progress) {
  BEGIN_CPP11
  const Keywords keywords = keywords_of(options);
  std::optional<GivenNetwork> network;
  if (given != R_NilValue) network = network_of(given);
  return answer_of([&] { return cluster(keywords, std::move(network), waiting_in_r(progress)); });
  END_CPP11
}

SEXP read_graph_from_r(SEXP options) {
  BEGIN_CPP11
  return answer_of([&] { return read_graph(keywords_of(options), wait_silently); });
  END_CPP11
}

SEXP generate_from_r(SEXP config, SEXP replicate, SEXP shuffle) {
  BEGIN_CPP11
  return answer_of([&] {
    return generate(text_of(config), cpp11::as_cpp<int>(replicate), cpp11::as_cpp<bool>(shuffle),
                    wait_silently);
  });
  END_CPP11
}

SEXP call_program_from_r(SEXP command, SEXP input, SEXP variables, SEXP draws_bar, SEXP progress) {
  BEGIN_CPP11
  const ProgramCall call{texts_of(command), text_of(input), texts_of(variables),
                         cpp11::as_cpp<bool>(draws_bar)};
  return answer_of([&] { return call_program(call, waiting_in_r(progress)); });
  END_CPP11
}

SEXP usual_column_from_r(SEXP role, SEXP names) {
  BEGIN_CPP11
  return cpp11::as_sexp(usual_column(text_of(role), texts_of(names)).value_or(-1));
  END_CPP11
}

template <class... Objects>
R_CallMethodDef routine(const char* name, SEXP (*function)(Objects...)) {
  return {name, reinterpret_cast<DL_FUNC>(reinterpret_cast<void (*)()>(function)), sizeof...(Objects)};
}

}  // namespace
}  // namespace hetcov::bridge

extern "C" [[gnu::visibility("default")]] void R_init_hetcov(DllInfo* library) {
  using namespace hetcov::bridge;
  static const R_CallMethodDef routines[] = {
      routine("cluster", cluster_from_r),           routine("read_graph", read_graph_from_r),
      routine("generate", generate_from_r),         routine("call_program", call_program_from_r),
      routine("usual_column", usual_column_from_r), {nullptr, nullptr, 0}};
  R_registerRoutines(library, nullptr, routines, nullptr, nullptr);
  R_useDynamicSymbols(library, FALSE);
}
