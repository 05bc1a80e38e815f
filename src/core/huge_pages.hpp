// Large arrays that are visited at random spend more time on address translation than on their data.
#pragma once

#include <sys/mman.h>

#include <memory>
#include <vector>

namespace hetcov {

/// Asks for huge pages for memory that has not been touched yet. A hint: failure changes nothing.
inline void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = 2 << 20;
  if (std::align(huge_page, huge_page, start, bytes))
    ::madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}

/// A value-initialised vector, on huge pages where the system grants them.
template <class T>
std::vector<T> vector_on_huge_pages(std::size_t size) {
  std::vector<T> values;
  values.reserve(size);
  prefer_huge_pages(values.data(), size * sizeof(T));
  values.resize(size);
  return values;
}

}  // namespace hetcov
