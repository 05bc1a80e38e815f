// Progress on standard error: a bar on a terminal, and a few plain lines in a log.
#pragma once

#include <cstdint>
#include <string>

#include "core/stopwatch.hpp"

namespace hetcov {

/// Prints "hetcov: warning: ...".
void print_warning(const std::string& text);

class Progress {
 public:
  explicit Progress(bool quiet);
  /// Clears the bar.
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  /// `share_done` is of this run's work, by cost. With `may_grow`, more replicates may yet be planned.
  void update(std::int64_t finished, std::int64_t planned, double share_done, bool may_grow);

 private:
  bool quiet_;
  bool terminal_;
  Stopwatch since_start_, since_shown_;
  double share_shown_ = 0;
};

}  // namespace hetcov
