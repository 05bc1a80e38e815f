// What this build is made of, for `--version` and the provenance of stored results.
#pragma once

#include <string>

namespace hetcov {

struct BuildInfo {
  std::string version;
  std::string commit;  ///< "unknown" outside a git checkout; ends in "-dirty" if files were edited.
  std::string compiler;
  std::string libraries;            ///< Those of the library, with their versions.
  std::string vector_instructions;  ///< The set that the kernels use on this CPU.
};

BuildInfo build_info();

}  // namespace hetcov
