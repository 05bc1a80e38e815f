// Storage for the vector kernels.
#pragma once

#include <cstddef>
#include <memory>

namespace hetcov {

enum class Fill { zeros, none };

/// Aligned for any vector load. Large blocks ask for huge pages, which speed up scattered reads.
std::shared_ptr<void> allocate_aligned(std::size_t bytes, Fill fill);

template <class T>
std::shared_ptr<T> aligned_array(std::size_t count, Fill fill) {
  return std::static_pointer_cast<T>(allocate_aligned(count * sizeof(T), fill));
}

template <class Integer>
constexpr Integer round_up(Integer count, int multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

}  // namespace hetcov
