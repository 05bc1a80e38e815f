// hetcov._core: converts containers between Python and the bridge. hetcov/_core.pyi gives the signatures.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>

#include <hetcov/core/error.hpp>
#include <memory>

#include "bridge/containers.hpp"
#include "core/build_info.hpp"

namespace nb = nanobind;

namespace hetcov::bridge {
namespace {

nb::object checked(PyObject* made) {
  if (made == nullptr) throw nb::python_error();
  return nb::steal(made);
}

/// Records are dicts, which own their fields for as long as the call lasts.
struct PythonValues {
  using Object = nb::handle;

  static Object field(Object record, const char* name) { return nb::object(record[name]); }
  static Texts names(Object record) { return texts(record); }
  static int integer(Object number) { return nb::cast<int>(nb::int_(number)); }
  static std::vector<int> integers(Object array) { return array_of<int>(array); }
  static std::vector<double> numbers(Object array) { return array_of<double>(array); }

  /// Bytes as they are, and otherwise str(object) in UTF-8. The bytes of a file name that is not UTF-8 stay
  /// as they are, and any other lone surrogate is spelled out.
  static std::string text(Object object) {
    if (nb::isinstance<nb::bytes>(object)) return {nb::bytes(object).c_str(), nb::bytes(object).size()};
    const nb::str letters(object);
    PyObject* encoded = PyUnicode_AsEncodedString(letters.ptr(), "utf-8", "surrogateescape");
    if (encoded == nullptr) {
      PyErr_Clear();
      encoded = PyUnicode_AsEncodedString(letters.ptr(), "utf-8", "backslashreplace");
    }
    return text(checked(encoded));
  }

  static Texts texts(Object objects) {
    Texts list;
    for (const nb::handle object : objects) list.push_back(text(object));
    return list;
  }

  static GivenColumn call(Object read, int column, const char* reading, const auto& convert) {
    const nb::gil_scoped_acquire held;
    return convert(read(column, reading));
  }

  template <class Number>
  static std::vector<Number> array_of(Object object) {
    const auto array =
        nb::cast<nb::ndarray<const Number, nb::ndim<1>, nb::c_contig, nb::device::cpu>>(object);
    return {array.data(), array.data() + array.size()};
  }
};
using FromPython = Containers<PythonValues>;

nb::object to_python(std::string_view text) {
  return checked(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "backslashreplace"));
}

nb::object to_python(Texts& texts) {
  nb::list list;
  for (const std::string& text : texts) list.append(to_python(text));
  return list;
}

constexpr const char* fit_capsule = "hetcov.fit";

nb::object to_python(FitHandle& fit) {
  return nb::capsule(new FitHandle(std::move(fit)), fit_capsule,
                     [](void* kept) noexcept { delete static_cast<FitHandle*>(kept); });
}

Fit& fit_in(const nb::capsule& handle) {
  return **static_cast<FitHandle*>(handle.data(fit_capsule));
}

template <class Number>
nb::object to_python(std::vector<Number>& numbers) {
  auto owned = std::make_unique<std::vector<Number>>(std::move(numbers));
  const nb::capsule owner(owned.get(),
                          [](void* kept) noexcept { delete static_cast<decltype(&numbers)>(kept); });
  std::vector<Number>& kept = *owned.release();
  return nb::cast(nb::ndarray<nb::numpy, Number, nb::ndim<1>>(kept.data(), {kept.size()}, owner));
}

/// Runs `work` without the GIL, but for a look at Python's signals and a call to `hear` now and then.
auto without_gil(const auto& work, nb::handle hear) {
  const nb::gil_scoped_release released;
  return work(Caller{0, "=", [&](const std::string& news) {
                       const nb::gil_scoped_acquire held;
                       if (PyErr_CheckSignals() != 0) throw nb::python_error();
                       hear(to_python(news));
                     }});
}

nb::dict answer_of(const std::function<Answer(const Caller&)>& work, nb::handle hear) {
  Answer answer = without_gil(work, hear);
  nb::dict tables;
  for (auto& [table, columns] : answer) {
    const nb::dict fields;
    for (auto& [name, field] : columns)
      fields[to_python(name)] = std::visit([](auto& values) { return to_python(values); }, field);
    tables[table.c_str()] = fields;
  }
  return tables;
}

nb::dict cluster_from_python(const nb::dict& options, nb::handle given, nb::handle hear) {
  const Keywords keywords = FromPython::keywords(options);
  std::optional<GivenInput> input;
  if (!given.is_none()) input = FromPython::input(given, 0);
  return answer_of([&](const Caller& caller) { return cluster(keywords, std::move(input), caller); }, hear);
}

nb::dict load_from_python(const nb::str& path, nb::handle hear) {
  return answer_of(std::bind_front(load, FromPython::text(path)), hear);
}

nb::dict ask_from_python(const nb::capsule& handle, const nb::str& question, const nb::dict& options,
                         nb::handle given, nb::handle hear) {
  std::optional<GivenInput> input;
  if (!given.is_none()) input = FromPython::input(given, 0);
  return answer_of(
      [&, &fit = fit_in(handle), name = FromPython::text(question), keywords = FromPython::keywords(options)](
          const Caller& caller) { return ask(fit, name, keywords, std::move(input), caller); },
      hear);
}

nb::bytes bytes_of_fit(const nb::capsule& handle, nb::handle hear) {
  const std::string bytes = without_gil(std::bind_front(to_bytes, std::ref(fit_in(handle))), hear);
  return nb::bytes(bytes.data(), bytes.size());
}

nb::object fit_of_bytes(const nb::bytes& bytes) {
  FitHandle fit = from_bytes(FromPython::text(bytes));
  return to_python(fit);
}

nb::dict generate_from_python(const nb::dict& options, const nb::str& config, nb::handle hear) {
  return answer_of(std::bind_front(generate, FromPython::keywords(options), FromPython::text(config)), hear);
}

nb::dict run_from_python(const nb::dict& options, const nb::str& config, const nb::list& files,
                         const nb::str& program, const nb::list& variables, bool draws_bar, nb::handle hear) {
  return answer_of(
      std::bind_front(run, FromPython::keywords(options), FromPython::text(config), FromPython::texts(files),
                      FromPython::text(program), FromPython::texts(variables), draws_bar),
      hear);
}

void translate_error(const std::exception_ptr& thrown, void*) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    PyErr_SetObject(PyExc_ValueError, to_python(error.what()).ptr());
  }
}

}  // namespace
}  // namespace hetcov::bridge

NB_MODULE(_core, module) {
  using namespace hetcov::bridge;
  nb::register_exception_translator(translate_error);
  module.attr("version") = hetcov::build_info().version.c_str();
  module.def("cluster", cluster_from_python, nb::arg("keywords"), nb::arg("given").none(),
             nb::arg("waiting"));
  module.def("load", load_from_python);
  module.def("ask", ask_from_python, nb::arg("handle"), nb::arg("question"), nb::arg("keywords"),
             nb::arg("given").none(), nb::arg("waiting"));
  module.def("to_bytes", bytes_of_fit);
  module.def("from_bytes", fit_of_bytes);
  module.def("generate", generate_from_python);
  module.def("run", run_from_python);
}
