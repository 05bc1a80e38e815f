// Large arrays that are visited at random spend more time on address translation than on their data.
#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <vector>

namespace hetcov {

/// A value-initialised vector, on huge pages where the system grants them.
template <class T>
std::vector<T> vector_on_huge_pages(std::size_t size) {
  std::vector<T> values;
  values.reserve(size);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = 2 << 20;
  const std::size_t bytes = size * sizeof(T);
  const std::size_t skipped = -reinterpret_cast<std::uintptr_t>(values.data()) % huge_page;
  if (bytes >= skipped + huge_page) {
    ::madvise(reinterpret_cast<char*>(values.data()) + skipped, (bytes - skipped) / huge_page * huge_page,
              MADV_HUGEPAGE);
  }
#endif
  values.resize(size);
  return values;
}

}  // namespace hetcov
