// The append-only record of a run in progress: a line with the format's version, then checksummed frames.
// The first frame describes the study, and each later one holds records. docs/formats.md gives the bytes.
#pragma once

#include <filesystem>
#include <future>
#include <optional>
#include <string>
#include <string_view>

#include "core/stopwatch.hpp"
#include "store/saved_study.hpp"

namespace hetcov {

std::filesystem::path journal_path(const std::filesystem::path& output);

/// Throws std::system_error when the disk fails or is full; the frames written before stay readable.
class Journal {
 public:
  /// Atomically replaces any journal at `path` by one without records.
  Journal(const std::filesystem::path& path, const SavedStudy& saved);
  ~Journal();
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;

  /// Takes encoded records, and keeps them for the next flush.
  void append(std::string_view records, double wall_seconds);
  /// Call often. Writes ten times a second, and syncs once a second without waiting for the disk.
  void flush_if_due();
  void flush();

  /// The wall time of the appends and writes, plus the processor time of the syncs.
  double seconds_spent() const { return seconds_spent_; }

 private:
  std::filesystem::path path_;
  int descriptor_ = -1;
  std::string unwritten_;
  bool unsynced_ = false;
  Stopwatch since_write_, since_sync_;
  std::future<double> sync_;
  double seconds_spent_ = 0;
};

/// Empty if there is no journal, or if its description of the study is lost. A torn last frame is dropped;
/// other damage is reported and skipped. Throws InputError for a newer format version.
std::optional<SavedStudy> read_journal(const std::filesystem::path& path, const Warn& warn);

}  // namespace hetcov
