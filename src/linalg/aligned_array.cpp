#include "linalg/aligned_array.hpp"

#include <cstddef>
#include <cstring>

#include "core/huge_pages.hpp"

namespace hetcov {

std::shared_ptr<void> allocate_aligned(std::size_t bytes, Fill fill) {
  constexpr std::size_t cache_line = 64;
  std::size_t space = bytes + cache_line;
  auto block = std::make_shared_for_overwrite<std::byte[]>(space);
  void* start = block.get();
  std::align(cache_line, bytes, start, space);
  prefer_huge_pages(start, bytes);
  if (fill == Fill::zeros) std::memset(start, 0, bytes);
  return {std::move(block), start};
}

}  // namespace hetcov
