#include "store/hdf5.hpp"

#include <fmt/format.h>
#include <hdf5.h>
#include <hdf5_hl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdlib>
#include <functional>
#include <hetcov/core/error.hpp>
#include <limits>
#include <numeric>
#include <system_error>
#include <type_traits>

#include "core/build_info.hpp"
#include "io/text/unicode.hpp"
#include "store/seal.hpp"
#include "store/trial_process.hpp"

namespace hetcov {
namespace {

// The newest `format_version` that this program reads, and the one that it writes.
int format_version(const std::string& format) {
  static const std::map<std::string, int> beyond_first = {
      {"hetcov-study", 3},
  };
  return beyond_first.contains(format) ? beyond_first.at(format) : 1;
}

template <class Status>
Status checked(Status status) {
  if (status >= 0) return status;
  std::string cause = "unknown cause";
  const auto innermost = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, innermost, &cause);
  if (const std::size_t at = cause.rfind("errno = "); at != std::string::npos)
    throw std::system_error(std::atoi(cause.c_str() + at + 8), std::generic_category());
  throw std::runtime_error("HDF5: " + cause);
}

template <class T>
constexpr bool is_text = std::is_same_v<T, std::string>;

template <class T>
Hdf5Handle type_of() {
  if constexpr (is_text<T>) {
    Hdf5Handle type(H5Tcopy(H5T_C_S1));
    checked(H5Tset_size(type, H5T_VARIABLE));
    checked(H5Tset_cset(type, H5T_CSET_UTF8));
    return type;
  } else if constexpr (std::is_same_v<T, double>) {
    return Hdf5Handle(H5Tcopy(H5T_NATIVE_DOUBLE));
  } else {
    return Hdf5Handle(H5Tcopy(sizeof(T) == 1   ? H5T_NATIVE_INT8
                              : sizeof(T) == 4 ? H5T_NATIVE_INT32
                                               : H5T_NATIVE_INT64));
  }
}

// Hands `write` the values as HDF5 takes them: strings as an array of pointers, to UTF-8 that any reader can
// decode.
template <class T>
void write_values(const std::vector<T>& values, const std::function<herr_t(const void*)>& write) {
  if (values.empty()) return;
  if constexpr (is_text<T>) {
    std::vector<std::string> texts(values.size());
    std::ranges::transform(values, texts.begin(), valid_utf8);
    std::vector<const char*> pointers(values.size());
    std::ranges::transform(texts, pointers.begin(), [](const std::string& text) { return text.c_str(); });
    checked(write(pointers.data()));
  } else {
    checked(write(values.data()));
  }
}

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

template <class T>
void write_attribute(hid_t owner, const std::string& name, const T& value) {
  const Hdf5Handle type = type_of<T>();
  const Hdf5Handle space(H5Screate(H5S_SCALAR));
  if (checked(H5Aexists(owner, name.c_str())) > 0) checked(H5Adelete(owner, name.c_str()));
  const Hdf5Handle attribute(H5Acreate2(owner, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
  write_values<T>({value}, [&](const void* data) { return H5Awrite(attribute, type, data); });
}

using Shape = std::vector<std::size_t>;

constexpr std::size_t chunk_values = 1 << 16;

std::size_t volume(const Shape& shape) {
  return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies());
}

std::vector<hsize_t> extents(const Shape& shape) {
  return {shape.begin(), shape.end()};
}

Hdf5Handle space_of(const Shape& shape) {
  return Hdf5Handle(H5Screate_simple(static_cast<int>(shape.size()), extents(shape).data(), nullptr));
}

Hdf5Handle select_block(hid_t array, const Hdf5Block& block) {
  Hdf5Handle space(H5Dget_space(array));
  if (H5Sget_simple_extent_ndims(space) != block.start.size())
    throw std::runtime_error("it has other dimensions");
  checked(H5Sselect_hyperslab(space, H5S_SELECT_SET, extents(block.start).data(), nullptr,
                              extents(block.count).data(), nullptr));
  return space;
}

Shape default_chunk(const Shape& shape) {
  Shape chunk(shape.size());
  std::size_t room = chunk_values;
  for (std::size_t axis = shape.size(); axis-- > 0;) {
    chunk[axis] = std::clamp<std::size_t>(shape[axis], 1, room);
    room /= chunk[axis];
  }
  return chunk;
}

// Each chunk of numbers has a checksum of HDF5's own, which every other reader tests.
template <class T>
Hdf5Handle create_array(hid_t file, const std::string& name, const Shape& shape, const Shape& chunk,
                        bool compressed) {
  const Hdf5Handle type = type_of<T>();
  const Hdf5Handle creation(H5Pcreate(H5P_DATASET_CREATE));
  checked(H5Pset_attr_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  if (!is_text<T> && volume(shape) > 0) {
    checked(H5Pset_chunk(creation, static_cast<int>(chunk.size()), extents(chunk).data()));
    if (compressed && H5Zfilter_avail(H5Z_FILTER_DEFLATE) > 0) checked(H5Pset_deflate(creation, 1));
    checked(H5Pset_fletcher32(creation));
    if (const T blank = std::numeric_limits<T>::quiet_NaN(); std::is_same_v<T, double>)
      checked(H5Pset_fill_value(creation, type, &blank));
  }
  return Hdf5Handle(
      H5Dcreate2(file, name.c_str(), type, space_of(shape), H5P_DEFAULT, creation, H5P_DEFAULT));
}

// Whole numbers shrink well; doubles would only cost time.
template <class T>
Hdf5Handle write_array(hid_t file, const std::string& name, const Shape& shape,
                       const std::vector<T>& values) {
  if (volume(shape) != values.size())
    throw std::logic_error("the values of dataset " + name + " do not fill its dimensions");
  Hdf5Handle array = create_array<T>(file, name, shape, default_chunk(shape),
                                     std::is_integral_v<T> && values.size() > chunk_values);
  const Hdf5Handle type = type_of<T>();
  write_values(values,
               [&](const void* data) { return H5Dwrite(array, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data); });
  return array;
}

// For this thread.
void silence_hdf5() {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

// Without locks, which NFS and Lustre may lack.
Hdf5Handle file_access(std::size_t chunk_cache_bytes) {
  H5dont_atexit();  // It would crash on a file that a full disk kept from closing.
  silence_hdf5();
  Hdf5Handle access(H5Pcreate(H5P_FILE_ACCESS));
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 12, 0))
  checked(H5Pset_file_locking(access, false, true));
#else
  ::setenv("HDF5_USE_FILE_LOCKING", "FALSE", /*overwrite=*/0);
#endif
  checked(H5Pset_cache(access, 0, 521, chunk_cache_bytes, 1));
  return access;
}

template <class Write>
auto blaming_disk(const std::string& path, const Write& write) {
  try {
    return write();
  } catch (const std::system_error& error) {
    throw std::system_error(error.code(), "cannot write " + path);
  }
}

Hdf5Handle create_file(const std::filesystem::path& path) {
  const Hdf5Handle access = file_access(0);
  const Hdf5Handle creation(H5Pcreate(H5P_FILE_CREATE));
  checked(H5Pset_link_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  checked(H5Pset_attr_creation_order(creation, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  return Hdf5Handle(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, creation, access));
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

std::string hdf5_library() {
  return fmt::format("HDF5 {}.{}.{}", H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE);
}

Hdf5Handle::Hdf5Handle(std::int64_t id) : id_(checked(id)) {}

Hdf5Handle::~Hdf5Handle() {
  if (id_ >= 0) H5Idec_ref(id_);
}

Hdf5Writer::Hdf5Writer(const std::filesystem::path& path, const std::string& format,
                       const std::string& config_json)
    : path_(path.string()),
      output_(path),
      sync_(output_.descriptor(), path),
      file_(blaming_disk(path_, [&] { return create_file(output_.temporary_path()); })) {
  const BuildInfo build = build_info();
  attribute("format", format);
  attribute("format_version", format_version(format));
  attribute("config", config_json);
  attribute("version", build.version);
  attribute("commit", build.commit);
  attribute("compiler", build.compiler);
  attribute("libraries", build.libraries + ", " + hdf5_library());
  attribute("vector_instructions", build.vector_instructions);
}

template <class T>
void Hdf5Writer::attribute(const std::string& name, const T& value) {
  blaming_disk(path_, [&] { write_attribute(file_, name, value); });
}

void Hdf5Writer::make_scale(const std::string& name, std::size_t size) {
  checked(H5DSset_scale(arrays_.at(name), name.c_str()));
  sizes_[name] = size;
}

template <class T>
void Hdf5Writer::dimension(const std::string& name, const std::vector<T>& values) {
  blaming_disk(path_, [&] {
    arrays_.emplace(name, write_array(file_, name, {values.size()}, values));
    make_scale(name, values.size());
  });
}

void Hdf5Writer::counting_dimension(const std::string& name, std::size_t size, int first) {
  blaming_disk(path_, [&] {
    arrays_.emplace(name, create_array<int>(file_, name, {size}, default_chunk({size}), false));
    make_scale(name, size);
  });
  for (std::size_t start = 0; start < size; start += chunk_values) {
    std::vector<int> numbers(std::min(chunk_values, size - start));
    std::iota(numbers.begin(), numbers.end(), first + static_cast<int>(start));
    write(name, {{start}, {numbers.size()}}, numbers);
  }
}

std::vector<std::size_t> Hdf5Writer::shape_of(const std::vector<std::string>& dimensions) const {
  Shape shape(dimensions.size());
  std::ranges::transform(dimensions, shape.begin(), [&](const std::string& axis) { return sizes_.at(axis); });
  return shape;
}

void Hdf5Writer::describe(const std::string& name, const std::vector<std::string>& dimensions,
                          const std::string& description) {
  for (unsigned axis = 0; axis < dimensions.size(); ++axis)
    checked(H5DSattach_scale(arrays_.at(name), arrays_.at(dimensions[axis]), axis));
  if (!description.empty()) write_attribute(arrays_.at(name), "long_name", description);
}

template <class T>
void Hdf5Writer::dataset(const std::string& name, const std::vector<std::string>& dimensions,
                         const std::vector<T>& values, const std::string& description) {
  blaming_disk(path_, [&] {
    arrays_.emplace(name, write_array(file_, name, shape_of(dimensions), values));
    describe(name, dimensions, description);
  });
}

template <class T>
void Hdf5Writer::blank_dataset(const std::string& name, const std::vector<std::string>& dimensions,
                               const std::vector<std::size_t>& chunk, bool compressed,
                               const std::string& description) {
  blaming_disk(path_, [&] {
    arrays_.emplace(name, create_array<T>(file_, name, shape_of(dimensions), chunk, compressed));
    describe(name, dimensions, description);
  });
}

template <class T>
void Hdf5Writer::write(const std::string& name, const Hdf5Block& block, const std::vector<T>& values) {
  if (volume(block.count) != values.size())
    throw std::logic_error("the values do not fill a block of " + name);
  silence_hdf5();
  const Hdf5Handle& array = arrays_.at(name);
  blaming_disk(path_, [&] {
    const Hdf5Handle type = type_of<T>(), memory = space_of(block.count), place = select_block(array, block);
    write_values(values,
                 [&](const void* data) { return H5Dwrite(array, type, memory, place, H5P_DEFAULT, data); });
  });
  sync_.note_write();
}

void Hdf5Writer::sync_if_due() {
  sync_.sync_if_due();
}

void Hdf5Writer::commit() {
  blaming_disk(path_, [&] {
    checked(H5Fflush(file_, H5F_SCOPE_GLOBAL));
    arrays_.clear();
    checked(H5Fclose(file_.release()));
    if (::lseek(output_.descriptor(), 0, SEEK_END) < 0)
      throw std::system_error(errno, std::generic_category());
  });
  output_.write(seal_of(output_.temporary_path()));
  sync_.finish();
  output_.commit();
}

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

bool Hdf5Reader::has_dataset(const std::string& name) const {
  return H5Lexists(file_, name.c_str(), H5P_DEFAULT) > 0;
}

const Hdf5Handle& Hdf5Reader::array(const std::string& name) const {
  if (!arrays_.contains(name)) arrays_.emplace(name, H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
  return arrays_.at(name);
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
#define HETCOV_HDF5_VALUE(T)                                                                             \
  template void Hdf5Writer::attribute(const std::string&, const T&);                                     \
  template void Hdf5Writer::dimension(const std::string&, const std::vector<T>&);                        \
  template void Hdf5Writer::dataset(const std::string&, const std::vector<std::string>&,                 \
                                    const std::vector<T>&, const std::string&);                          \
  template void Hdf5Writer::blank_dataset<T>(const std::string&, const std::vector<std::string>&,        \
                                             const std::vector<std::size_t>&, bool, const std::string&); \
  template void Hdf5Writer::write(const std::string&, const Hdf5Block&, const std::vector<T>&);          \
  template std::vector<T> Hdf5Reader::dataset(const std::string&, const Hdf5Block&) const;               \
  template T Hdf5Reader::attribute(const std::string&) const;                                            \
  template std::vector<T> Hdf5Reader::dataset(const std::string&) const;
// NOLINTEND(bugprone-macro-parentheses)
HETCOV_HDF5_VALUE(double)
HETCOV_HDF5_VALUE(std::int8_t)
HETCOV_HDF5_VALUE(int)
HETCOV_HDF5_VALUE(std::int64_t)
HETCOV_HDF5_VALUE(std::string)
#undef HETCOV_HDF5_VALUE

}  // namespace hetcov
