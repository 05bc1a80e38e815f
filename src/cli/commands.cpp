// The table of commands, in the order that --help shows. Each has a file of its own name in this folder.
#include "cli/command.hpp"

namespace hetcov {

Command completion_command();

std::vector<Command> commands() {
  return {
      completion_command(),
  };
}

}  // namespace hetcov
