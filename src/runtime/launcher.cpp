#include "runtime/launcher.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>
#include <initializer_list>
#include <utility>

#if HETCOV_WITH_MPI
#include <mpi.h>
#endif

namespace hetcov {
namespace {

std::optional<int> integer_variable(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? std::nullopt : std::optional(std::atoi(text));
}

// A rank's variable may be a stray, so it counts only beside another of the same launcher.
std::optional<int> first_rank(
    std::initializer_list<std::pair<const char*, const char*>> ranks_and_witnesses) {
  for (const auto& [rank, witness] : ranks_and_witnesses) {
    if (integer_variable(rank) && std::getenv(witness) != nullptr) return integer_variable(rank);
  }
  return std::nullopt;
}

// Whether srun started this process, or a script that runs it. What is typed into the shell of `srun --pty`
// inherits the same variables, but has a terminal.
bool is_slurm_task() {
  const int task = integer_variable("SLURM_TASK_PID").value_or(0);
  if (task == ::getpid()) return true;
  const int terminal = ::open("/dev/tty", O_RDONLY | O_CLOEXEC);
  if (terminal >= 0) ::close(terminal);
  return terminal < 0 && task > 0 && ::getsid(task) == ::getsid(0);
}

}  // namespace

std::optional<int> launcher_rank() {
  // Open MPI, MPICH and Cray have launchers of their own, which also work from the shell of `srun --pty`.
  if (const auto rank = first_rank({{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
                                    {"PMI_RANK", "MPI_LOCALRANKID"},
                                    {"PMI_ID", "PMI_PORT"},
                                    {"PALS_RANKID", "PALS_APID"},
                                    {"ALPS_APP_PE", "ALPS_APP_ID"}}))
    return rank;
  if (std::getenv("SLURM_PTY_PORT") != nullptr && !is_slurm_task()) return std::nullopt;
  if (const auto rank = first_rank({{"PMIX_RANK", "PMIX_NAMESPACE"}, {"PMI_RANK", "PMI_FD"}})) return rank;
  const bool is_one_of_several = integer_variable("SLURM_STEP_NUM_TASKS") > 1 && is_slurm_task();
  return is_one_of_several ? integer_variable("SLURM_PROCID") : std::nullopt;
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
