// The OpenMP threads of one rank. They compute in the background, while the main thread sees to messages.
#pragma once

#include <hetcov/study/study.hpp>
#include <memory>
#include <optional>
#include <thread>
#include <vector>

#include "runtime/messages.hpp"

namespace hetcov {

class ReplicatePool {
 public:
  ReplicatePool(Study study, int threads);
  /// Does not wait for a replicate that is still running: see `replicates_abandoned`.
  ~ReplicatePool();
  ReplicatePool(const ReplicatePool&) = delete;
  ReplicatePool& operator=(const ReplicatePool&) = delete;

  void add(std::vector<Assignment> batch);
  /// Drops the jobs that have not begun.
  void cancel();
  bool idle() const;

  /// Sleeps until a report is due, which is when half the supply of jobs is used up, or for this long.
  void wait(double seconds) const;
  bool report_due() const;
  /// What has finished since the last report.
  Report take_report();

 private:
  class Shared;
  std::shared_ptr<Shared> shared_;
  std::thread master_;
};

/// Whether a replicate was left running. It cannot be interrupted, and may be using static objects; so the
/// process must end by std::_Exit.
bool replicates_abandoned();

}  // namespace hetcov
