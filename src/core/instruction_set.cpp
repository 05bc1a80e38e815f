#include "core/instruction_set.hpp"

#include <hwy/targets.h>

namespace hetcov {

std::string instruction_set() {
  const std::string name = hwy::TargetName(hwy::SupportedAndGeneratedTargets().front());
  return name.starts_with("AVX3") ? "AVX-512" : name;
}

void for_each_instruction_set(const std::function<void()>& task) {
  struct Restore {
    ~Restore() { hwy::SetSupportedTargetsForTest(0); }
  } const restore;
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    task();
  }
}

}  // namespace hetcov
