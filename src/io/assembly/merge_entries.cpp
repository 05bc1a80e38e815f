// Entries are dealt into bands of rows that fit in the cache, and each band is sorted by radix on its own.
#include "io/assembly/merge_entries.hpp"

#include <algorithm>
#include <bit>
#include <memory>
#include <numeric>
#include <span>
#include <utility>

#include "core/huge_pages.hpp"
#include "core/parallel.hpp"

namespace hetcov {
namespace {

/// A key holds the row, then the column, then one bit that tells an edge from its mirror image.
struct PlainEntry {
  std::uint64_t key;
};
struct WeightedEntry {
  std::uint64_t key;
  double value;
};

enum class Listing { amounts, arcs, edges };

/// By the lowest `bits` of the keys. The result is in `entries` or in `spare`.
template <class Entry>
std::span<Entry> radix_sorted(std::span<Entry> entries, std::vector<Entry>& spare, int bits) {
  constexpr int widest_digit = 11;
  const int passes = (bits + widest_digit - 1) / widest_digit, width = (bits + passes - 1) / passes;
  const std::uint64_t mask = (std::uint64_t{1} << width) - 1;
  spare.resize(std::max(spare.size(), entries.size()));
  std::span<Entry> sorted(spare.data(), entries.size());
  std::vector<std::uint32_t> next(mask + 1);
  for (int shift = 0; shift < bits; shift += width) {
    std::fill(next.begin(), next.end(), 0);
    for (const Entry& entry : entries) ++next[entry.key >> shift & mask];
    std::exclusive_scan(next.begin(), next.end(), next.begin(), std::uint32_t{0});
    for (const Entry& entry : entries) sorted[next[entry.key >> shift & mask]++] = entry;
    std::swap(entries, sorted);
  }
  return entries;
}

template <class Entry>
class EntryMerger {
 public:
  EntryMerger(std::size_t entries, int rows, int cols, Listing listing, Repeats repeats)
      : rows_(rows),
        listing_(listing),
        repeats_(repeats),
        column_bits_(std::bit_width(static_cast<unsigned>(cols)) + 1) {
    constexpr std::size_t band_entries = 1 << 14, most_bands = 1024;
    while ((rows >> row_bits_) > std::min(entries / band_entries, most_bands)) ++row_bits_;
    bands_ = (rows >> row_bits_) + 1;
    matrix.cols = cols;
  }

  void merge(Entries listed) {
    deal(listed);
    listed = {};
    matrix.offsets = vector_on_huge_pages<std::int64_t>(rows_ + 1);
    std::vector<MergeCounts> found(groups);
    parallel_for(groups, [&](int group) {
      std::vector<Entry> spare;
      for (int band = group; band < bands_; band += groups) merge_band(band, spare, found[group]);
    });
    for (const MergeCounts& some : found) counts.add(some);
    std::partial_sum(matrix.offsets.begin(), matrix.offsets.end(), matrix.offsets.begin());
    gather();
  }

  SparseMatrix matrix;
  MergeCounts counts;

 private:
  static constexpr bool weighted = std::is_same_v<Entry, WeightedEntry>;
  static constexpr int groups = 16;  ///< Pieces of work for the threads.

  /// Calls visit(row, column, is_mirror, position) for the entries in one group's part of the list.
  template <class Visit>
  MergeCounts visit_group(const Entries& listed, int group, Visit&& visit) const {
    MergeCounts dropped;
    const std::size_t size = listed.rows.size(), end = size * (group + 1) / groups;
    const bool is_graph = listing_ != Listing::amounts, undirected = listing_ == Listing::edges;
    for (std::size_t i = size * group / groups; i < end; ++i) {
      const int row = listed.rows[i], col = listed.cols[i];
      if (is_graph && weighted && listed.values[i] == 0) {
        ++dropped.zero_weights;
      } else if (is_graph && row == col) {
        ++dropped.loops;
      } else {
        visit(row, col, 0, i);
        if (undirected) visit(col, row, 1, i);
      }
    }
    return dropped;
  }

  void deal(const Entries& listed) {
    std::vector<std::vector<std::size_t>> next(groups, std::vector<std::size_t>(bands_));
    std::vector<MergeCounts> dropped(groups);
    const int row_bits = row_bits_, column_bits = column_bits_;
    parallel_for(groups, [&](int group) {
      std::size_t* const sizes = next[group].data();
      dropped[group] =
          visit_group(listed, group, [=](int row, int, int, std::size_t) { ++sizes[row >> row_bits]; });
    });
    for (const MergeCounts& some : dropped) counts.add(some);
    band_starts_ = {0};
    for (int band = 0; band < bands_; ++band) {
      std::size_t start = band_starts_.back();
      for (std::vector<std::size_t>& of_group : next) start += std::exchange(of_group[band], start);
      band_starts_.push_back(start);
    }
    entries_.reset(
        new Entry[band_starts_.back()]);  // Left untouched, so that the threads share the page faults.
    prefer_huge_pages(entries_.get(), band_starts_.back() * sizeof(Entry));
    parallel_for(groups, [&](int group) {
      std::size_t* const places = next[group].data();
      Entry* const dealt = entries_.get();
      visit_group(listed, group,
                  [&, places, dealt](int row, int col, int is_mirror, [[maybe_unused]] std::size_t i) {
                    Entry& entry = dealt[places[row >> row_bits]++];
                    entry.key = static_cast<std::uint64_t>(row) << column_bits | (2 * col + is_mirror);
                    if constexpr (weighted) entry.value = listed.values[i];
                  });
    });
  }

  /// In ascending order, so that the sum depends neither on the file's order nor on the side of the diagonal.
  double merged_value(std::span<Entry> repeats) const {
    if (repeats.size() == 1) return repeats[0].value;
    std::sort(repeats.begin(), repeats.end(),
              [](const Entry& a, const Entry& b) { return a.value < b.value; });
    if (repeats_ == Repeats::once) return repeats.back().value;
    return std::accumulate(repeats.begin(), repeats.end(), 0.0,
                           [](double sum, const Entry& entry) { return sum + entry.value; });
  }

  int column_of(std::uint64_t key) const {
    return static_cast<int>((key & ((std::uint64_t{1} << column_bits_) - 1)) >> 1);
  }

  /// Leaves one entry for each pair at the start of the band, and counts those of each row.
  void merge_band(int band, std::vector<Entry>& spare, MergeCounts& found) {
    Entry* const first = entries_.get() + band_starts_[band];
    const std::span<Entry> sorted = radix_sorted(std::span(first, entries_.get() + band_starts_[band + 1]),
                                                 spare, row_bits_ + column_bits_);
    Entry* kept = first;
    for (std::size_t i = 0, end = 0; i < sorted.size(); i = end) {
      Entry entry = sorted[i];
      for (end = i + 1; end < sorted.size() && sorted[end].key == entry.key;) ++end;
      if constexpr (weighted) entry.value = merged_value(sorted.subspan(i, end - i));
      const auto row = static_cast<int>(entry.key >> column_bits_);
      if (end - i > 1 && (listing_ != Listing::edges || row < column_of(entry.key)))
        found.repeats += end - i - 1;
      if (kept != first && kept[-1].key >> 1 == entry.key >> 1) {
        if constexpr (weighted) {
          double& value = kept[-1].value;
          value = repeats_ == Repeats::count ? value + entry.value : std::max(value, entry.value);
        }
        found.both_directions += row < column_of(entry.key) ? 1 : 0;
      } else {
        *kept++ = entry;
        ++matrix.offsets[row + 1];
      }
    }
  }

  void gather() {
    matrix.indices = vector_on_huge_pages<int>(matrix.entries());
    if constexpr (weighted) matrix.values = vector_on_huge_pages<double>(matrix.entries());
    parallel_for(bands_, [&](int band) {
      const auto first_entry = [&](std::int64_t of_band) {
        return matrix.offsets[std::min<std::int64_t>(of_band << row_bits_, rows_)];
      };
      const Entry* entry = entries_.get() + band_starts_[band];
      for (std::int64_t i = first_entry(band), end = first_entry(band + 1); i < end; ++i, ++entry) {
        matrix.indices[i] = column_of(entry->key);
        if constexpr (weighted) matrix.values[i] = entry->value;
      }
    });
    if (std::all_of(matrix.values.begin(), matrix.values.end(), [](double value) { return value == 1; }))
      matrix.values = std::vector<double>();
  }

  int rows_;
  Listing listing_;
  Repeats repeats_;
  int column_bits_;
  int row_bits_ = 0;  ///< Within a band.
  int bands_ = 1;
  std::vector<std::size_t> band_starts_;
  std::unique_ptr<Entry[]> entries_;
};

template <class Entry>
MergedEdges merged_as(Entries entries, int rows, int cols, Listing listing, Repeats repeats) {
  EntryMerger<Entry> merger(entries.rows.size(), rows, cols, listing, repeats);
  merger.merge(std::move(entries));
  return {merger.counts, std::move(merger.matrix)};
}

MergedEdges merge_entries(Entries entries, int rows, int cols, Listing listing, Repeats repeats) {
  if (repeats == Repeats::count) entries.values.resize(entries.rows.size(), 1);
  const auto merge = entries.values.empty() ? merged_as<PlainEntry> : merged_as<WeightedEntry>;
  return merge(std::move(entries), rows, cols, listing, repeats);
}

}  // namespace

SparseMatrix summed_matrix(Entries entries, int rows, int cols) {
  return merge_entries(std::move(entries), rows, cols, Listing::amounts, Repeats::detect).adjacency;
}

MergedEdges merge_edges(Entries edges, int node_count, Repeats repeats) {
  return merge_entries(std::move(edges), node_count, node_count, Listing::edges, repeats);
}

MergedEdges merge_arcs(Entries arcs, int node_count, Repeats repeats) {
  return merge_entries(std::move(arcs), node_count, node_count, Listing::arcs, repeats);
}

}  // namespace hetcov
