#include "linalg/aligned_array.hpp"

#include <sys/mman.h>

#include <cstddef>
#include <cstring>

namespace hetcov {

std::shared_ptr<void> allocate_aligned(std::size_t bytes, Fill fill) {
  constexpr std::size_t cache_line = 64;
  std::size_t space = bytes + cache_line;
  const std::shared_ptr<std::byte[]> block(new std::byte[space]);
  void* start = block.get();
  std::align(cache_line, bytes, start, space);
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{1} << 21;
  if (void* page = start; bytes >= 2 * huge_page && std::align(huge_page, huge_page, page, space)) {
    madvise(page, space / huge_page * huge_page, MADV_HUGEPAGE);  // A hint: failure changes nothing.
  }
#endif
  if (fill == Fill::zeros) std::memset(start, 0, bytes);
  return {block, start};
}

}  // namespace hetcov
