// hetcov._core: copies arrays between Python and the bridge. hetcov/_core.pyi gives the signatures.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>

#include <hetcov/core/error.hpp>
#include <memory>

#include "bridge/bridge.hpp"
#include "core/build_info.hpp"

namespace nb = nanobind;

namespace hetcov::bridge {
namespace {

nb::object checked(PyObject* made) {
  if (made == nullptr) throw nb::python_error();
  return nb::steal(made);
}

/// str(object) in UTF-8. The bytes of a file name that is not UTF-8 stay as they are, and any other lone
/// surrogate is spelled out.
std::string text_of(nb::handle object) {
  const nb::str text(object);
  PyObject* encoded = PyUnicode_AsEncodedString(text.ptr(), "utf-8", "surrogateescape");
  if (encoded == nullptr) {
    PyErr_Clear();
    encoded = PyUnicode_AsEncodedString(text.ptr(), "utf-8", "backslashreplace");
  }
  const nb::bytes bytes(checked(encoded));
  return {bytes.c_str(), bytes.size()};
}

std::vector<std::string> texts_of(nb::handle objects) {
  std::vector<std::string> texts;
  for (const nb::handle object : objects) texts.push_back(text_of(object));
  return texts;
}

template <class Number>
std::vector<Number> numbers_of(nb::handle object) {
  const auto array = nb::cast<nb::ndarray<const Number, nb::ndim<1>, nb::c_contig, nb::device::cpu>>(object);
  return {array.data(), array.data() + array.size()};
}

Keywords keywords_of(const nb::dict& options) {
  Keywords keywords;
  for (const auto& [keyword, values] : options) keywords[text_of(keyword)] = texts_of(values);
  return keywords;
}

Entries entries_of(nb::handle entries) {
  return {numbers_of<int>(entries.attr("rows")), numbers_of<int>(entries.attr("columns")),
          numbers_of<double>(entries.attr("values"))};
}

GivenColumn column_of(nb::handle column) {
  return {text_of(column.attr("name")), column_kind(text_of(column.attr("kind"))),
          numbers_of<double>(column.attr("values")), texts_of(column.attr("levels"))};
}

GivenNetwork network_of(nb::handle given) {
  GivenNetwork network;
  network.ids = texts_of(given.attr("ids"));
  network.edges = entries_of(given.attr("edges"));
  network.is_square_matrix = nb::cast<bool>(given.attr("is_square_matrix"));
  network.end_names = {text_of(given.attr("end_names")[0]), text_of(given.attr("end_names")[1])};
  for (const auto& [name, column] : optional_columns(network)) {
    if (!given.attr(name).is_none()) *column = column_of(given.attr(name));
  }
  for (const nb::handle column : nb::object(given.attr("covariates")))
    network.covariates.push_back(column_of(column));
  for (const nb::handle column : nb::object(given.attr("unread_edge_columns")))
    network.unread_edge_columns.push_back(column_of(column));
  network.features = {entries_of(given.attr("features")), texts_of(given.attr("feature_names"))};
  return network;
}

nb::object to_python(std::string_view text) {
  return checked(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "backslashreplace"));
}

nb::object to_python(std::vector<std::string>& texts) {
  nb::list list;
  for (const std::string& text : texts) list.append(to_python(text));
  return list;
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
nb::dict answer_of(const std::function<Answer(const Waiting&)>& work, nb::handle hear) {
  Answer answer;
  {
    const nb::gil_scoped_release released;
    answer = work([&](const std::string& news) {
      const nb::gil_scoped_acquire held;
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
      hear(to_python(news));
    });
  }
  nb::dict fields;
  for (auto& [name, field] : answer)
    fields[name.c_str()] = std::visit([](auto& values) { return to_python(values); }, field);
  return fields;
}

nb::dict cluster_from_python(const nb::dict& options, nb::handle given, nb::handle hear) {
  const Keywords keywords = keywords_of(options);
  std::optional<GivenNetwork> network;
  if (!given.is_none()) network = network_of(given);
  return answer_of([&](const Waiting& waiting) { return cluster(keywords, std::move(network), waiting); },
                   hear);
}

nb::dict read_graph_from_python(const nb::dict& options, nb::handle hear) {
  const Keywords keywords = keywords_of(options);
  return answer_of([&](const Waiting& waiting) { return read_graph(keywords, waiting); }, hear);
}

nb::dict generate_from_python(const nb::str& config, int replicate, bool shuffle, nb::handle hear) {
  const std::string text = text_of(config);
  return answer_of([&](const Waiting& waiting) { return generate(text, replicate, shuffle, waiting); }, hear);
}

nb::dict call_program_from_python(const nb::list& command, const nb::str& input, const nb::list& variables,
                                  bool draws_bar, nb::handle hear) {
  const ProgramCall call{texts_of(command), text_of(input), texts_of(variables), draws_bar};
  return answer_of([&](const Waiting& waiting) { return call_program(call, waiting); }, hear);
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
  module.def("cluster", cluster_from_python, nb::arg("keywords"), nb::arg("network").none(),
             nb::arg("waiting"));
  module.def("read_graph", read_graph_from_python);
  module.def("generate", generate_from_python);
  module.def("call_program", call_program_from_python);
  module.def("usual_column", [](const nb::str& role, const nb::list& names) {
    return hetcov::usual_column(text_of(role), texts_of(names));
  });
}
