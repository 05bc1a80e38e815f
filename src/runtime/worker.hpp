// The part of every rank that takes orders, has its threads compute, and reports.
#pragma once

#include <hetcov/methods/method.hpp>
#include <optional>
#include <vector>

#include "core/stopwatch.hpp"
#include "runtime/communicator.hpp"
#include "runtime/replicate_pool.hpp"

namespace hetcov {

/// Tells the coordinator at once what this rank has.
class Worker {
 public:
  Worker(Communicator& communicator, std::vector<Method> methods);

  /// Does what can be done without waiting. Returns whether there was anything.
  bool step();
  /// Sleeps for this long, or until the threads have something to report.
  void wait(double seconds) const;
  bool done() const { return done_; }

 private:
  void obey(Order order);
  bool report();

  Communicator& communicator_;
  std::vector<Method> methods_;
  std::optional<ReplicatePool> pool_;
  Stopwatch since_report_;
  std::optional<Stopwatch> since_stop_;
  std::string error_;
  bool started_ = false;
  bool signal_reported_ = false;
  bool done_ = false;
};

}  // namespace hetcov
