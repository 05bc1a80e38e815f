#include "io/formats/edge_rows.hpp"

#include <algorithm>

#include "core/huge_pages.hpp"
#include "core/parallel.hpp"
#include "io/text/unicode.hpp"

namespace hetcov {
namespace {

constexpr std::size_t piece_bytes = 1 << 16, block_pieces = 16;

/// Rows whose ids wait to be looked up. Each is on cache lines of its own, since threads fill them side by
/// side.
struct alignas(64) RowBatch {
  NameIndex::Batch ids, types;   ///< Of the source, then of the target.
  std::array<TextList, 2> tags;  ///< Any times, then any layers.
  std::vector<double> weights;
  std::vector<int> lines;  ///< Counted from `lines_before`.
  std::int64_t lines_before = 0;
  bool is_plain = false;

  void clear() {
    ids.clear();
    types.clear();
    for (TextList& texts : tags) texts.clear();
    weights.clear();
    lines.clear();
  }
};

template <class T>
T* grown_by(std::vector<T>& values, std::size_t count) {
  const std::size_t size = values.size();
  if (size + count > values.capacity()) {
    std::vector<T> larger;
    larger.reserve(4 * (size + count));  // What is never touched costs no memory.
    prefer_huge_pages(larger.data(), larger.capacity() * sizeof(T));
    larger.assign(values.begin(), values.end());
    values.swap(larger);
  }
  values.resize(size + count);
  return values.data() + size;
}

class EdgeRowReader {
 public:
  EdgeRowReader(TableReader& table, const EdgeColumns& columns, EdgeList& list)
      : table_(table),
        columns_(columns),
        list_(list),
        numbers_(columns.attribute.empty() ? table.number_column(columns.weight.value_or(0))
                                           : NumberColumn('.', ' ')) {
    for (const auto& [column, tags] : {std::pair{columns.time, &list.times}, {columns.layer, &list.layers}}) {
      if (!column) continue;
      *tags = {list.file, table.column_name(*column)};
      tagged_.emplace_back(*column, tags);
    }
  }

  void read() {
    // The table's own reader deals with the header, and with any stretch that is not plain.
    for (std::int64_t careful_until = table_.layout().first_line + 1; read_with_care(careful_until);) {
      careful_until = columns_.attribute.empty() ? read_plain_blocks() : table_.lines_read() + (1 << 14);
    }
  }

 private:
  /// False at the end of the table.
  bool read_with_care(std::int64_t last_line) {
    RowBatch batch;
    bool more = true;
    while (table_.lines_read() < last_line && (more = table_.next())) {
      batch.ids.push_back(table_.id(columns_.source, "source"));
      batch.ids.push_back(table_.id(columns_.target, "target"));
      if (columns_.types) {
        for (const int column : *columns_.types) batch.types.push_back(table_.cell(column));
      }
      for (std::size_t i = 0; i < tagged_.size(); ++i) batch.tags[i].push_back(table_.cell(tagged_[i].first));
      if (columns_.weight) batch.weights.push_back(careful_weight(*columns_.weight));
      batch.lines.push_back(static_cast<int>(table_.line()));
    }
    number_ids(batch);
    return more;
  }

  double careful_weight(int column) {
    const std::string_view text = columns_.attribute.empty()
                                      ? table_.cell(column)
                                      : networkx_attribute(table_, column, columns_.attribute).value_or("1");
    const std::optional<double> weight = numbers_.read(text);
    if (!weight) table_.refuse("the weight {}", numbers_.complaint(text));
    return *weight;
  }

  /// False at the first row that needs care.
  bool cut_plain_rows(std::string_view text, RowBatch& batch) const {
    RowSplitter splitter;
    NumberColumn numbers = numbers_;
    batch.clear();
    for (int line = 1; !text.empty(); ++line) {
      const std::size_t end = text.find('\n');
      if (!table_.is_plain_row(text.substr(0, end), splitter)) return false;
      text.remove_prefix(end + 1);
      const std::vector<std::string_view>& cells = splitter.cells();
      for (const std::string_view id : {cells[columns_.source], cells[columns_.target]}) {
        if (id.empty() || id.size() > limits::id_bytes) return false;
        batch.ids.push_back(id);
      }
      if (columns_.types) {
        for (const int column : *columns_.types) batch.types.push_back(cells[column]);
      }
      for (std::size_t i = 0; i < tagged_.size(); ++i) batch.tags[i].push_back(cells[tagged_[i].first]);
      if (columns_.weight) {
        const std::optional<double> weight = numbers.read(cells[*columns_.weight]);
        if (!weight) return false;
        batch.weights.push_back(*weight);
      }
      batch.lines.push_back(line);
    }
    return numbers == numbers_;  // A cell that settles the decimal mark does so for all that follow.
  }

  /// Reads on while the rows are plain. Returns the last line of the stretch that is not.
  std::int64_t read_plain_blocks() {
    for (std::size_t most_pieces = 1;; most_pieces = std::min(2 * most_pieces, block_pieces)) {
      std::vector<std::string_view> pieces;
      std::string_view text = table_.look_ahead(most_pieces * piece_bytes);
      for (text = text.substr(0, text.rfind('\n') + 1); !text.empty();
           text.remove_prefix(pieces.back().size()))
        pieces.push_back(text.substr(0, text.find('\n', std::min(piece_bytes, text.size() - 1)) + 1));
      filling_.resize(block_pieces);
      parallel_for(1 + static_cast<int>(pieces.size()), [&](int task) {
        task == 0 ? number_waiting_ids()
                  : void(filling_[task - 1].is_plain = cut_plain_rows(pieces[task - 1], filling_[task - 1]));
      });
      filling_.swap(filled_);
      for (; waiting_ < pieces.size() && filled_[waiting_].is_plain; ++waiting_) {
        filled_[waiting_].lines_before = table_.lines_read();
        table_.skip_plain_rows(pieces[waiting_].size(), std::ssize(filled_[waiting_].lines));
      }
      if (!pieces.empty() && waiting_ == pieces.size()) continue;
      const std::int64_t lines = pieces.empty() ? 1 : std::ranges::count(pieces[waiting_], '\n');
      number_waiting_ids();
      return table_.lines_read() + lines;
    }
  }

  void number_waiting_ids() {
    for (std::size_t i = 0; i < waiting_; ++i) number_ids(filled_[i]);
    waiting_ = 0;
  }

  void number_ids(const RowBatch& batch) {
    EdgeSide& side = list_.sides[0];
    side.ids.add(batch.ids, found_);
    int* const sources = grown_by(list_.edges.rows, batch.lines.size());
    int* const targets = grown_by(list_.edges.cols, batch.lines.size());
    for (std::size_t row = 0; row < batch.lines.size(); ++row) {
      sources[row] = found_[2 * row];
      targets[row] = found_[2 * row + 1];
      while (std::max(sources[row], targets[row]) >= std::ssize(side.first_lines))
        side.first_lines.push_back(batch.lines_before + batch.lines[row]);
    }
    if (columns_.keeps_lines) {
      std::ranges::transform(batch.lines, grown_by(list_.lines, batch.lines.size()),
                             [&](int line) { return static_cast<int>(batch.lines_before + line); });
    }
    std::copy(batch.weights.begin(), batch.weights.end(), grown_by(list_.edges.values, batch.weights.size()));
    if (side.ids.size() > limits::nodes)
      refuse_line(list_.file, side.first_lines[limits::nodes], more_than(limits::nodes, "nodes"));
    for (std::size_t i = 0; i < tagged_.size(); ++i) {
      for (int row = 0; row < batch.tags[i].size(); ++row)
        tagged_[i].second->add(batch.tags[i][row], batch.lines_before + batch.lines[row]);
    }
    if (!columns_.types || !list_.table) return;
    type_spellings_.add(batch.types, found_);
    for (std::size_t end = 0; end < found_.size(); ++end) {
      if (found_[end] == std::ssize(types_))
        types_.push_back(add_in_any_form(list_.table->type_names, type_spellings_[found_[end]]));
      if (found_[end] == limits::node_types)
        refuse_line(list_.file, batch.lines_before + batch.lines[end / 2],
                    more_than(limits::node_types, "node types"));
      list_.table->end_types[end % 2].push_back(types_[found_[end]]);
    }
  }

  TableReader& table_;
  const EdgeColumns& columns_;
  EdgeList& list_;
  NumberColumn numbers_;
  std::vector<std::pair<int, RowTags*>> tagged_;  ///< Each column of tags, and where they go.
  std::vector<RowBatch> filling_, filled_;
  alignas(64) std::size_t waiting_ = 0;  ///< The first batches of `filled_`, which are still to be numbered.
  std::vector<int> found_;
  NameIndex type_spellings_;
  std::vector<int> types_;  ///< For each spelling.
};

}  // namespace

void read_edge_rows(TableReader& table, const EdgeColumns& columns, EdgeList& list) {
  EdgeRowReader(table, columns, list).read();
}

}  // namespace hetcov
