// Converts containers between R and the bridge.
#include <R_ext/Rdynload.h>

#include <cpp11.hpp>
#include <cpp11/declarations.hpp>
#include <hetcov/core/error.hpp>

#include "bridge/containers.hpp"

// Last, as it needs the types of R's other headers.
#include <R_ext/Altrep.h>

namespace hetcov::bridge {
namespace {

/// Records are lists, which protect their fields for as long as the call lasts.
struct RValues {
  using Object = SEXP;

  static SEXP field(SEXP record, const char* name) { return cpp11::list(record)[name]; }
  static Texts names(SEXP record) { return texts(cpp11::list(record).names()); }
  static int integer(SEXP number) { return Rf_asInteger(number); }
  static std::vector<int> integers(SEXP vector) { return vector_of<int>(vector); }
  static std::vector<double> numbers(SEXP vector) { return vector_of<double>(vector); }

  static std::string text(SEXP text) {
    if (TYPEOF(text) != RAWSXP) return cpp11::as_cpp<std::string>(text);
    return {RAW(text), RAW(text) + XLENGTH(text)};
  }

  /// Guarding each string by itself, as cpp11 would, takes several microseconds an id.
  static Texts texts(SEXP vector) {
    Texts list;
    if (TYPEOF(vector) != STRSXP) {
      for (R_xlen_t i = 0; i < Rf_xlength(vector); ++i) list.push_back(text(cpp11::list(vector)[i]));
      return list;
    }
    std::vector<const char*> letters(XLENGTH(vector));
    cpp11::unwind_protect([&] {
      for (R_xlen_t i = 0; i < std::ssize(letters); ++i)
        letters[i] = Rf_translateCharUTF8(STRING_ELT(vector, i));
    });
    return {letters.begin(), letters.end()};
  }

  static GivenColumn call(SEXP read, int column, const char* reading, const auto& convert) {
    const cpp11::sexp found = cpp11::function(read)(column + 1, reading);
    return convert(found);
  }

  template <class Number>
  static std::vector<Number> vector_of(SEXP vector) {
    if (Rf_xlength(vector) == 0) return {};
    const auto* first =
        static_cast<const Number*>(cpp11::safe[DATAPTR_RO](cpp11::r_vector<Number>(vector).data()));
    return {first, first + XLENGTH(vector)};
  }
};
using FromR = Containers<RValues>;

Caller r_caller(bool shows_progress) {
  return {1, " = ", [=](const std::string& news) {
            cpp11::check_user_interrupt();
            if (shows_progress && !news.empty()) cpp11::unwind_protect([&] { REprintf("%s", news.c_str()); });
          }};
}

// R holds a fit as an empty raw vector of an ALTREP class. Unlike a bare pointer, that is asked for its state
// when it is serialised, so the model outlasts saveRDS and the way back from a worker.
R_altrep_class_t fit_class;

SEXP to_r(const FitHandle& fit) {
  const cpp11::external_pointer<FitHandle> pointer(new FitHandle(fit));
  return cpp11::safe[R_new_altrep](fit_class, pointer, R_NilValue);
}

SEXP to_r(const auto& values) {
  return cpp11::as_sexp(values);
}

Fit& fit_in(SEXP handle) {
  if (ALTREP(handle) == 0 || R_altrep_inherits(handle, fit_class) == FALSE) {
    throw InputError(
        "this copy of the fit has lost its model; keep a fit with hetcov_save(), and read it with "
        "hetcov_load()");
  }
  return **static_cast<FitHandle*>(R_ExternalPtrAddr(R_altrep_data1(handle)));
}

SEXP bytes_of_fit(SEXP handle) {
  BEGIN_CPP11
  std::string bytes;
  try {
    bytes = to_bytes(fit_in(handle), r_caller(false));
  } catch (const std::runtime_error&) {
    return nullptr;  // R then stores the empty vector, and the clusters are kept.
  }
  SEXP raw = cpp11::safe[Rf_allocVector](RAWSXP, std::ssize(bytes));
  std::ranges::copy(bytes, RAW(raw));
  return raw;
  END_CPP11
}

SEXP fit_of_bytes(SEXP, SEXP bytes) {
  BEGIN_CPP11
  return to_r(from_bytes(FromR::text(bytes)));
  END_CPP11
}

void register_fit_class(DllInfo* library) {
  static Rbyte no_data = 0;
  fit_class = R_make_altraw_class("fit", "hetcov", library);
  R_set_altrep_Length_method(fit_class, [](SEXP) { return R_xlen_t{0}; });
  R_set_altvec_Dataptr_method(fit_class, [](SEXP, Rboolean) -> void* { return &no_data; });
  R_set_altrep_Duplicate_method(fit_class, [](SEXP handle, Rboolean) {
    return R_new_altrep(fit_class, R_altrep_data1(handle), R_NilValue);
  });
  R_set_altrep_Serialized_state_method(fit_class, bytes_of_fit);
  R_set_altrep_Unserialize_method(fit_class, fit_of_bytes);
}

SEXP named_list(const auto& items, const auto& convert) {
  cpp11::writable::list list(static_cast<R_xlen_t>(items.size()));
  Texts names;
  for (const auto& [name, item] : items) {
    list[static_cast<R_xlen_t>(names.size())] = convert(item);
    names.push_back(name);
  }
  list.names() = names;
  return list;
}

/// Bad input comes back as the table "refusal", of which R makes a condition.
SEXP answer_of(const std::function<Answer(const Caller&)>& work, bool shows_progress = false) {
  Answer answer;
  try {
    answer = work(r_caller(shows_progress));
  } catch (const InputError& error) {
    answer = {{"refusal", Table{{"text", Texts{error.what()}}}}};
  }
  return named_list(answer, [](const Table& table) {
    return named_list(table, [](const Field& field) {
      return std::visit([](const auto& values) { return to_r(values); }, field);
    });
  });
}

SEXP cluster_from_r(SEXP options, SEXP given, SEXP progress) {
  BEGIN_CPP11
  const Keywords keywords = FromR::keywords(options);
  std::optional<GivenInput> input;
  if (given != R_NilValue) input = FromR::input(given, 1);
  return answer_of([&](const Caller& caller) { return cluster(keywords, std::move(input), caller); },
                   cpp11::as_cpp<bool>(progress));
  END_CPP11
}

SEXP load_from_r(SEXP path) {
  BEGIN_CPP11
  return answer_of(std::bind_front(load, FromR::text(path)));
  END_CPP11
}

SEXP ask_from_r(SEXP handle, SEXP question, SEXP options, SEXP given) {
  BEGIN_CPP11
  const Keywords keywords = FromR::keywords(options);
  std::optional<GivenInput> input;
  if (given != R_NilValue) input = FromR::input(given, 1);
  return answer_of([&](const Caller& caller) {
    return ask(fit_in(handle), FromR::text(question), keywords, std::move(input), caller);
  });
  END_CPP11
}

SEXP generate_from_r(SEXP options, SEXP config) {
  BEGIN_CPP11
  return answer_of(std::bind_front(generate, FromR::keywords(options), FromR::text(config)));
  END_CPP11
}

SEXP run_from_r(SEXP options, SEXP config, SEXP files, SEXP program, SEXP variables, SEXP draws_bar,
                SEXP progress) {
  BEGIN_CPP11
  return answer_of(
      std::bind_front(run, FromR::keywords(options), FromR::text(config), FromR::texts(files),
                      FromR::text(program), FromR::texts(variables), cpp11::as_cpp<bool>(draws_bar)),
      cpp11::as_cpp<bool>(progress));
  END_CPP11
}

SEXP read_study_from_r(SEXP path, SEXP replicates) {
  BEGIN_CPP11
  return answer_of(std::bind_front(study_table, FromR::text(path), cpp11::as_cpp<bool>(replicates)));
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
  static const R_CallMethodDef routines[] = {routine("cluster", cluster_from_r),
                                             routine("load", load_from_r),
                                             routine("ask", ask_from_r),
                                             routine("generate", generate_from_r),
                                             routine("run", run_from_r),
                                             routine("read_study", read_study_from_r),
                                             {nullptr, nullptr, 0}};
  R_registerRoutines(library, nullptr, routines, nullptr, nullptr);
  R_useDynamicSymbols(library, FALSE);
  register_fit_class(library);
}
