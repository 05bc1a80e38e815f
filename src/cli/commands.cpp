// The table of commands, in the order that --help shows. Each has a file of its own name in this folder.
#include "cli/command.hpp"

namespace hetcov {

Command run_command();
Command summary_command();
Command status_command();
Command merge_command();
Command generate_command();
Command replay_command();
Command cluster_command(const Catalog& catalog);
Command predict_command();
Command check_command();
Command unga_command();
Command describe_command();
Command completion_command();

std::vector<Command> commands(const Catalog& catalog) {
  // clang-format off
  return {
      run_command(),
      summary_command(),
      status_command(),
      merge_command(),
      generate_command(),
      replay_command(),
      cluster_command(catalog),
      predict_command(),
      check_command(),
      unga_command(),
      describe_command(),
      completion_command(),
  };
  // clang-format on
}

}  // namespace hetcov
