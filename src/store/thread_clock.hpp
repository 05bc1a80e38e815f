// Processor time, which unlike wall time leaves out waiting and other programs.
#pragma once

#include <ctime>

namespace hetcov {

/// Used so far by the calling thread.
inline double thread_seconds() {
  timespec time{};
  ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

}  // namespace hetcov
