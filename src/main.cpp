// The hetcov program. Its commands are listed in cli/commands.cpp.
#include <hetcov/cli/main.hpp>

int main(int argc, char** argv) {
  return hetcov::run_program(argc, argv);
}
