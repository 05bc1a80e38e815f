#include "runtime/launcher.hpp"

#include <cstdlib>

#if HETCOV_WITH_MPI
#include <mpi.h>
#endif

namespace hetcov {

std::optional<int> launcher_rank() {
  for (const char* name :
       {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "PMI_ID", "PALS_RANKID", "ALPS_APP_PE"}) {
    if (const char* rank = std::getenv(name)) return std::atoi(rank);
  }
  // A step of one task may be an interactive shell, from which Open MPI refuses to start.
  const char* tasks = std::getenv("SLURM_STEP_NUM_TASKS");
  const char* task = std::getenv("SLURM_PROCID");
  if (tasks != nullptr && task != nullptr && std::atoi(tasks) > 1) return std::atoi(task);
  return std::nullopt;
}

std::string mpi_library() {
#if HETCOV_WITH_MPI
  std::string text(MPI_MAX_LIBRARY_VERSION_STRING, '\0');
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  return text.substr(0, text.find_first_of(std::string_view(",\n\0", 3)));
#else
  return "none";
#endif
}

}  // namespace hetcov
