#include <doctest/doctest.h>
#include <hwy/targets.h>

#include <vector>

#include "core/instruction_set.hpp"

namespace hetcov {
namespace {

TEST_CASE("kernels keep to the chosen instruction set, whoever asks the processor afterwards") {
  std::vector<std::string> names;
  for_each_instruction_set([&] { names.push_back(instruction_set()); });
  CHECK(names.front() == instruction_set());
  for (const std::string& name : names) {
    limit_instruction_set(name);
    CHECK(instruction_set() == name);
    hwy::SupportedTargets();
    CHECK(instruction_set() == name);
    hwy::SetSupportedTargetsForTest(0);
  }
}

}  // namespace
}  // namespace hetcov
