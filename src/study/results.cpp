#include <algorithm>
#include <cmath>
#include <hetcov/study/study.hpp>
#include <limits>
#include <stdexcept>

namespace hetcov {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

}  // namespace

// Journals store records in this layout.
int Record::position(Measure measure, int type) {
  switch (measure) {
    case Measure::alpha:
    case Measure::theory_deviation:
      return 0;
    case Measure::alpha_min:
    case Measure::theory_eigenvector_distance:
      return 1;
    case Measure::alpha_max:
      return 2;
    case Measure::seconds:
      return 3;
    case Measure::misclustering:
    case Measure::theory_misclustering:
      return 4 + 3 * type;
    case Measure::ari:
      return 5 + 3 * type;
    case Measure::nmi:
      return 6 + 3 * type;
  }
  throw std::out_of_range("unknown measure");
}

Results::Results(const Study& study)
    : tasks_(study.task_count()),
      width_(Record::width(study.type_count())),
      max_replicates_(study.replicates.max),
      cells_(study.cells.size()) {}

void Results::add(const Record& record) {
  if (record.task < 0 || record.task >= tasks_ || record.replicate < 0 ||
      record.replicate >= max_replicates_ || record.values.size() != width_ ||
      record.status < Status::not_run || record.status > Status::failed) {
    throw std::out_of_range("a record does not fit its study");
  }
  CellRecords& cell = cells_.at(record.cell);
  if (record.status == Status::not_run) return;
  if (const std::size_t slots = slot(0, record.replicate + 1); cell.statuses.size() < slots) {
    cell.statuses.resize(slots, Status::not_run);
    cell.notes.resize(slots, 0);
    cell.values.resize(slots * width_, no_value);
  }
  const std::size_t at = slot(record.task, record.replicate);
  if (cell.statuses[at] != Status::not_run) return;
  cell.statuses[at] = record.status;
  std::ranges::copy(record.values, cell.values.begin() + at * width_);
  if (record.note.empty()) return;
  const auto [known, is_new] = note_numbers_.try_emplace(record.note, static_cast<int>(notes_.size()));
  if (is_new) notes_.push_back(record.note);
  cell.notes[at] = known->second;
}

Status Results::status(int cell, int task, int replicate) const {
  const std::vector<Status>& statuses = cells_[cell].statuses;
  return slot(task, replicate) < statuses.size() ? statuses[slot(task, replicate)] : Status::not_run;
}

const std::string& Results::note(int cell, int task, int replicate) const {
  const std::vector<int>& notes = cells_[cell].notes;
  return notes_[slot(task, replicate) < notes.size() ? notes[slot(task, replicate)] : 0];
}

double Results::value(Measure measure, int cell, int task, int replicate, int type) const {
  const std::size_t at = slot(task, replicate) * width_ + Record::position(measure, type);
  return at < cells_[cell].values.size() ? cells_[cell].values[at] : no_value;
}

Record Results::record(int cell, int task, int replicate) const {
  Record record{cell,
                replicate,
                task,
                status(cell, task, replicate),
                note(cell, task, replicate),
                std::vector<double>(width_, no_value)};
  if (record.status != Status::not_run) {
    std::copy_n(cells_[cell].values.begin() + slot(task, replicate) * width_, width_, record.values.begin());
  }
  return record;
}

// Sums run in the order of the replicates, never of their arrival.
Estimate Results::estimate(Measure measure, int cell, int task, int type, int limit) const {
  const int end = limit < 0 ? replicates(cell) : std::min(limit, replicates(cell));
  int count = 0;
  double sum = 0;
  for (int replicate = 0; replicate < end; ++replicate) {
    if (status(cell, task, replicate) != Status::done) continue;
    ++count;
    sum += value(measure, cell, task, replicate, type);
  }
  if (count < 2) return {count, count == 0 ? no_value : sum, no_value};
  const double mean = sum / count;
  double squares = 0;
  for (int replicate = 0; replicate < end; ++replicate) {
    if (status(cell, task, replicate) != Status::done) continue;
    const double deviation = value(measure, cell, task, replicate, type) - mean;
    squares += deviation * deviation;
  }
  return {count, mean, std::sqrt(squares / (count - 1) / count)};
}

}  // namespace hetcov
