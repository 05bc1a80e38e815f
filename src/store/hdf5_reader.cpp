#include <fmt/format.h>

#include <hetcov/core/error.hpp>

#include "store/hdf5_calls.hpp"
#include "store/seal.hpp"
#include "store/trial_process.hpp"

namespace hetcov {
namespace {

template <class T>
std::vector<T> read_values(const Hdf5Handle& space, const std::function<herr_t(void*)>& read) {
  std::vector<T> values(checked(H5Sget_simple_extent_npoints(space)));
  if (values.empty()) return values;
  if constexpr (is_text<T>) {
    std::vector<char*> pointers(values.size());
    checked(read(pointers.data()));
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (pointers[i] != nullptr) values[i] = pointers[i];
      H5free_memory(pointers[i]);
    }
  } else {
    checked(read(values.data()));
  }
  return values;
}

// Whatever goes wrong in reading is the file's fault.
template <class Read>
auto blaming_file(const std::string& path, const std::string& what, const Read& read) {
  try {
    return read();
  } catch (const std::runtime_error& error) {
    throw InputError(fmt::format("{}: cannot read {} ({})", path, what, error.what()));
  }
}

// Reads what HDF5 follows pointers for: the root's attributes, the strings, and the indexes of chunks.
void read_structure(hid_t file) {
  static constexpr auto is_variable_text = [](hid_t type) {
    return H5Tis_variable_str(Hdf5Handle(type)) > 0;
  };
  const auto read_attribute = [](hid_t owner, const char* name, const H5A_info_t*, void*) -> herr_t {
    const Hdf5Handle attribute(H5Aopen(owner, name, H5P_DEFAULT));
    if (!is_variable_text(H5Aget_type(attribute))) return 0;
    read_values<std::string>(Hdf5Handle(H5Aget_space(attribute)), [&](void* data) {
      return H5Aread(attribute, Hdf5Handle(H5Aget_type(attribute)), data);
    });
    return 0;
  };
  const auto read_member = [](hid_t owner, const char* name, const H5L_info_t*, void*) -> herr_t {
    const Hdf5Handle member(H5Oopen(owner, name, H5P_DEFAULT));
    if (H5Iget_type(member) != H5I_DATASET) return 0;
    H5Dget_storage_size(member);
    if (!is_variable_text(H5Dget_type(member))) return 0;
    read_values<std::string>(Hdf5Handle(H5Dget_space(member)), [&](void* data) {
      return H5Dread(member, Hdf5Handle(H5Dget_type(member)), H5S_ALL, H5S_ALL, H5P_DEFAULT, data);
    });
    return 0;
  };
  checked(H5Aiterate2(file, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, read_attribute, nullptr));
  checked(H5Literate(file, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, read_member, nullptr));
}

Hdf5Handle open_file(const std::string& path) {
  const Hdf5Handle access = file_access(4 << 20);
  const auto open = [&] { return Hdf5Handle(H5Fopen(path.c_str(), H5F_ACC_RDONLY, access)); };
  if (!check_seal(path)) {
    const double seconds = 2 + static_cast<double>(std::filesystem::file_size(path)) / 1e7;
    if (!survives_trial([&] { read_structure(open()); }, seconds))
      throw InputError(path + ": the file is damaged: HDF5 cannot read its structure");
  }
  return blaming_file(path, "it as an HDF5 file", open);
}

}  // namespace

Hdf5Reader::Hdf5Reader(const std::filesystem::path& path, const std::string& format)
    : path_(path.string()), file_(open_file(path_)) {
  if (H5Aexists(file_, "format") <= 0) throw InputError(path_ + ": hetcov did not write this HDF5 file");
  if (const auto found = attribute<std::string>("format"); found != format) {
    throw InputError(fmt::format("{}: this is a {} file, not a {} file", path_, found, format));
  }
  if (const int version = attribute<int>("format_version"); version > format_version(format)) {
    throw InputError(
        fmt::format("{}: format version {} is newer than this program reads ({}); upgrade hetcov", path_,
                    version, format_version(format)));
  }
}

template <class T>
T Hdf5Reader::attribute(const std::string& name) const {
  return blaming_file(path_, "the attribute " + name, [&] {
    const Hdf5Handle attribute(H5Aopen(file_, name.c_str(), H5P_DEFAULT));
    const Hdf5Handle type = type_of<T>();
    const auto values = read_values<T>(Hdf5Handle(H5Aget_space(attribute)),
                                       [&](void* data) { return H5Aread(attribute, type, data); });
    if (values.size() != 1) throw std::runtime_error("it is not a single value");
    return values.front();
  });
}

const Hdf5Handle& Hdf5Reader::array(const std::string& name) const {
  if (!arrays_.contains(name)) arrays_.emplace(name, H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
  return arrays_.at(name);
}

bool Hdf5Reader::has(const std::string& name) const {
  return H5Lexists(file_, name.c_str(), H5P_DEFAULT) > 0;
}

std::vector<std::size_t> Hdf5Reader::shape(const std::string& name) const {
  return blaming_file(path_, "the dataset " + name, [&] {
    const Hdf5Handle space(H5Dget_space(array(name)));
    std::vector<hsize_t> sizes(checked(H5Sget_simple_extent_ndims(space)));
    checked(H5Sget_simple_extent_dims(space, sizes.data(), nullptr));
    return std::vector<std::size_t>(sizes.begin(), sizes.end());
  });
}

template <class T>
std::vector<T> Hdf5Reader::dataset(const std::string& name) const {
  const Shape whole = shape(name);
  return dataset<T>(name, {Shape(whole.size(), 0), whole});
}

template <class T>
std::vector<T> Hdf5Reader::dataset(const std::string& name, const Hdf5Block& block) const {
  if (volume(block.count) == 0) return {};
  return blaming_file(path_, "the dataset " + name, [&] {
    const Hdf5Handle type = type_of<T>(), memory = space_of(block.count),
                     place = select_block(array(name), block);
    return read_values<T>(
        memory, [&](void* data) { return H5Dread(array(name), type, memory, place, H5P_DEFAULT, data); });
  });
}

// NOLINTBEGIN(bugprone-macro-parentheses): T is a type.
#define HETCOV_READ(T)                                                                     \
  template std::vector<T> Hdf5Reader::dataset(const std::string&, const Hdf5Block&) const; \
  template T Hdf5Reader::attribute(const std::string&) const;                              \
  template std::vector<T> Hdf5Reader::dataset(const std::string&) const;
// NOLINTEND(bugprone-macro-parentheses)
HETCOV_FOR_HDF5_VALUES(HETCOV_READ)

}  // namespace hetcov
