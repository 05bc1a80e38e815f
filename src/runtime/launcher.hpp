// What can be known about MPI without starting it.
#pragma once

#include <optional>
#include <string>

namespace hetcov {

/// The rank that mpirun or srun gave this process; empty if it was started by hand.
std::optional<int> launcher_rank();

/// The MPI library's name and version, or "none" in a build without one.
std::string mpi_library();

}  // namespace hetcov
