// What the writer and the reader of HDF5 files share: errors, types and shapes in the C library's terms.
#pragma once

#include <hdf5.h>

#include <cstdlib>
#include <functional>
#include <numeric>
#include <system_error>

#include "store/hdf5.hpp"

#define HETCOV_FOR_HDF5_VALUES(DO) DO(double) DO(std::int8_t) DO(int) DO(std::int64_t) DO(std::string)

namespace hetcov {

using Shape = std::vector<std::size_t>;

// The newest `format_version` that this program reads, and the one that it writes.
inline int format_version(const std::string& format) {
  return format == "hetcov-study" ? 4 : format == "hetcov-clustering" ? 2 : 1;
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

inline std::size_t volume(const Shape& shape) {
  return std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies());
}

inline std::vector<hsize_t> extents(const Shape& shape) {
  return {shape.begin(), shape.end()};
}

inline Hdf5Handle space_of(const Shape& shape) {
  return Hdf5Handle(H5Screate_simple(static_cast<int>(shape.size()), extents(shape).data(), nullptr));
}

inline Hdf5Handle select_block(hid_t array, const Hdf5Block& block) {
  Hdf5Handle space(H5Dget_space(array));
  if (H5Sget_simple_extent_ndims(space) != block.start.size())
    throw std::runtime_error("it has other dimensions");
  checked(H5Sselect_hyperslab(space, H5S_SELECT_SET, extents(block.start).data(), nullptr,
                              extents(block.count).data(), nullptr));
  return space;
}

// For this thread.
inline void silence_hdf5() {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
}

// Without locks, which NFS and Lustre may lack.
inline Hdf5Handle file_access(std::size_t chunk_cache_bytes) {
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

}  // namespace hetcov
