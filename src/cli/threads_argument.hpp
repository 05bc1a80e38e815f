// The --threads option of the commands that run as one process.
#pragma once

#include <omp.h>

#include "cli/command.hpp"
#include "runtime/resources.hpp"

namespace hetcov {

inline Parameter threads_parameter() {
  return {"--threads", "N", "Threads to use (default: OMP_NUM_THREADS, or the processors that this job has)"};
}

inline void use_threads(const Arguments& arguments) {
  if (const auto threads = arguments.integer("--threads", 1, 4096)) {
    omp_set_num_threads(*threads);
  } else if (!environment_number("OMP_NUM_THREADS")) {
    omp_set_num_threads(share_resources({detect_resources()}, 0).front().threads);
  }
}

}  // namespace hetcov
