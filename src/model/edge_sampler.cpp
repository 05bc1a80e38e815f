// Each node draws its later neighbours block by block, so rows come out sorted. Within a block the trials
// share one probability, unless nodes have propensities.
#include "model/edge_sampler.hpp"

#include <algorithm>
#include <numeric>

#include "core/huge_pages.hpp"
#include "core/parallel.hpp"
#include "core/portable_math.hpp"
#include "core/random.hpp"
#include "core/sparse.hpp"
#include "model/trials.hpp"

namespace hetcov {
namespace {

// Trial j succeeds with probability min(1, scale·θ[j]), which descends. Skip at the last probability seen,
// then thin to the true one (Miller and Hagberg, 2011).
void draw_descending(int begin, int end, double scale, const std::vector<double>& theta, RandomStream& random,
                     std::vector<int>& successes) {
  double bound = begin < end ? std::min(1.0, scale * theta[begin]) : 0;
  for (int at = begin; at < end && bound > 0; ++at) {
    const double skip = bound < 1 ? failures(-portable_log1m(bound), random) : 0;
    if (!(skip < end - at)) return;
    at += static_cast<int>(skip);
    const double p = std::min(1.0, scale * theta[at]);
    if (random.uniform() * bound < p) successes.push_back(at);
    bound = p;
  }
}

// The symmetric matrix of an upper triangle, which is given in chunks of rows with the length of each row.
SparseMatrix mirror_upper_triangle(const std::vector<std::vector<int>>& chunks,
                                   const std::vector<int>& lengths) {
  const int n = static_cast<int>(lengths.size());
  std::vector<int> degrees = lengths;
  for (const auto& chunk : chunks) {
    for (const int node : chunk) ++degrees[node];
  }
  SparseMatrix adjacency;
  adjacency.cols = n;
  adjacency.offsets.resize(n + 1);
  std::inclusive_scan(degrees.begin(), degrees.end(), adjacency.offsets.begin() + 1, std::plus<>(),
                      std::int64_t{0});
  adjacency.indices = vector_on_huge_pages<int>(adjacency.entries());

  std::vector<std::int64_t> next = adjacency.offsets;
  const int* later = nullptr;
  for (int node = 0; node < n; later += lengths[node++]) {
    if (node % chunk_nodes == 0) later = chunks[node / chunk_nodes].data();
    std::copy_n(later, lengths[node], adjacency.indices.begin() + next[node]);
    for (const int other : std::span(later, lengths[node])) adjacency.indices[next[other]++] = node;
  }
  return adjacency;
}

}  // namespace

SparseMatrix sample_edges(const Blockmodel& model, const std::vector<double>& propensities,
                          std::uint64_t seed) {
  std::vector<int> ends = model.block_sizes();
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  const int blocks = static_cast<int>(ends.size());
  const int n = ends.back();
  const std::vector<Trials> trials(model.P.data(), model.P.data() + blocks * blocks);

  std::vector<std::vector<int>> chunks(chunk_count(n));
  std::vector<int> lengths(n);
  for_each_chunk(n, [&](int chunk, int first, int last) {
    RandomStream random(seed, "edges", chunk);
    std::vector<int> later;
    int a = 0;
    for (int node = first; node < last; ++node) {
      while (node >= ends[a]) ++a;
      const std::size_t before = later.size();
      for (int b = a; b < blocks; ++b) {
        const int begin = b == a ? node + 1 : ends[b - 1];
        if (propensities.empty()) {
          trials[a * blocks + b].draw(begin, ends[b], random, later);
        } else {
          draw_descending(begin, ends[b], model.P(a, b) * propensities[node], propensities, random, later);
        }
      }
      lengths[node] = static_cast<int>(later.size() - before);
    }
    chunks[chunk] = std::move(later);
  });
  return mirror_upper_triangle(chunks, lengths);
}

void draw_weights(const WeightLaw& law, const std::vector<int>& blocks, bool directed, RandomStream random,
                  SparseMatrix& edges) {
  edges.values.resize(edges.entries());
  std::vector<std::int64_t> mirrors = edges.offsets;
  for_each_entry(edges, [&](std::int64_t entry, int node, int other) {
    if (!directed && other < node) return;
    const double mean = law.log_means(blocks[node], blocks[other]);
    edges.values[entry] = portable_exp(mean + law.log_sd * random.normal());
    if (!directed) edges.values[mirrors[other]++] = edges.values[entry];
  });
}

}  // namespace hetcov
