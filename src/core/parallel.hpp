// Threads inside one network. Work is cut into pieces that do not depend on the number of threads, so
// results do not either, provided that the pieces' partial sums are added in order.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>

namespace hetcov {

/// Calls task(0), …, task(count − 1) on the OpenMP threads that the caller may use (omp_set_num_threads),
/// and rethrows the exception of the lowest task that threw.
void parallel_for(int count, const std::function<void(int)>& task);

/// The nodes in one piece: enough work to outweigh waking a thread, and few enough to stay in cache.
inline constexpr int chunk_nodes = 2048;

inline int chunk_count(int nodes) {
  return static_cast<int>((std::int64_t{nodes} + chunk_nodes - 1) / chunk_nodes);
}

/// Calls task(chunk, begin, end) for each piece of the nodes 0, …, nodes − 1.
template <class Task>
void for_each_chunk(int nodes, Task&& task) {
  if (nodes <= chunk_nodes) {
    if (nodes > 0) task(0, 0, nodes);
    return;
  }
  parallel_for(chunk_count(nodes), [&](int chunk) {
    const int begin = chunk * chunk_nodes;
    task(chunk, begin, begin + std::min(chunk_nodes, nodes - begin));
  });
}

}  // namespace hetcov
