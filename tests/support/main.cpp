#define DOCTEST_CONFIG_IMPLEMENT
#include <doctest/doctest.h>

#include <cstdlib>

int main(int argc, char** argv) {
  setenv("RC_PARAMS", "seed=1", /*overwrite=*/0);  // Property tests are seeded; set RC_PARAMS to explore.
  return doctest::Context(argc, argv).run();
}
