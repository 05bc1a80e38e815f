// HDF5 files that xarray, h5py and R open with named dimensions. Use these from one thread at a time.
// Values are double, std::int8_t, int, std::int64_t or std::string (UTF-8), in row-major order.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "io/atomic_file.hpp"
#include "store/background_sync.hpp"

namespace hetcov {

/// "HDF5 1.10.8", for example.
std::string hdf5_library();

/// Owns one HDF5 identifier. Throws if the call that should have made it failed.
class Hdf5Handle {
 public:
  explicit Hdf5Handle(std::int64_t id);
  Hdf5Handle(Hdf5Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  ~Hdf5Handle();
  operator std::int64_t() const { return id_; }
  std::int64_t release() { return std::exchange(id_, -1); }

 private:
  std::int64_t id_;
};

/// A block of an array: its first index and its length, on each axis.
struct Hdf5Block {
  std::vector<std::size_t> start, count;
};

/// Writes a hidden file, which `commit` seals and puts in its place: neither a kill nor a full disk can leave
/// half of one. Takes no file locks. Throws std::system_error when the disk fails or is full.
class Hdf5Writer {
 public:
  /// Stamps the file with `format`, `format_version`, `config` and the provenance of this build.
  Hdf5Writer(const std::filesystem::path& path, const std::string& format, const std::string& config_json);

  /// Replaces any of that name.
  template <class T>
  void attribute(const std::string& name, const T& value);
  template <class T>
  void attribute_of(const std::string& dataset, const std::string& name, const T& value);
  bool has(const std::string& name) const { return arrays_.contains(name); }

  /// Adds an axis whose scale holds `values`.
  template <class T>
  void dimension(const std::string& name, const std::vector<T>& values);
  /// Adds an axis whose scale counts from `first`.
  void counting_dimension(const std::string& name, std::size_t size, int first = 0);

  /// Adds an array over axes that were added before. A description becomes its `long_name`.
  template <class T>
  void dataset(const std::string& name, const std::vector<std::string>& dimensions,
               const std::vector<T>& values, const std::string& description = "");

  /// The same for numbers that `write` gives block by block, best in whole chunks. The rest is NaN or 0.
  template <class T>
  void blank_dataset(const std::string& name, const std::vector<std::string>& dimensions,
                     const std::vector<std::size_t>& chunk, bool compressed, const std::string& description);
  template <class T>
  void write(const std::string& name, const Hdf5Block& block, const std::vector<T>& values);

  /// Call now and then, in a file that takes long to write.
  void sync_if_due();
  void commit();

 private:
  std::vector<std::size_t> shape_of(const std::vector<std::string>& dimensions) const;
  void describe(const std::string& name, const std::vector<std::string>& dimensions,
                const std::string& description);
  void make_scale(const std::string& name, std::size_t size);

  std::string path_;
  AtomicFile output_;
  BackgroundSync sync_;
  Hdf5Handle file_;
  std::map<std::string, Hdf5Handle> arrays_;
  std::map<std::string, std::size_t> sizes_;
};

/// Throws InputError, with the file's name, wherever the file is not what it should be.
class Hdf5Reader {
 public:
  /// Refuses a damaged file, another format and a newer version.
  Hdf5Reader(const std::filesystem::path& path, const std::string& format);

  template <class T>
  T attribute(const std::string& name) const;

  const std::string& path() const { return path_; }
  bool has(const std::string& name) const;
  std::vector<std::size_t> shape(const std::string& name) const;
  template <class T>
  std::vector<T> dataset(const std::string& name) const;
  template <class T>
  std::vector<T> dataset(const std::string& name, const Hdf5Block& block) const;

 private:
  const Hdf5Handle& array(const std::string& name) const;

  std::string path_;
  Hdf5Handle file_;
  mutable std::map<std::string, Hdf5Handle> arrays_;  ///< Kept open, as each has a cache of its chunks.
};

}  // namespace hetcov
