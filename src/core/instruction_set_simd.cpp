#include "core/instruction_set.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <strings.h>

#include <hetcov/core/error.hpp>
#include <vector>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/instruction_set_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hetcov::HWY_NAMESPACE {

std::int64_t running_target() {
  return HWY_TARGET;
}

}  // namespace hetcov::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hetcov {
namespace {

HWY_EXPORT(running_target);

std::string name_of_target(std::int64_t target) {
  const std::string name = hwy::TargetName(target);
  return name.starts_with("AVX3") ? "AVX-512" : name.starts_with("NEON") ? "NEON" : name;
}

}  // namespace

std::string instruction_set() {
  return name_of_target(HWY_DYNAMIC_DISPATCH(running_target)());
}

void limit_instruction_set(const std::string& name) {
  std::vector<std::string> names;
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    // DisableTargets would not last: each later call of SupportedTargets points the dispatch at the widest.
    if (::strcasecmp(name_of_target(target).c_str(), name.c_str()) == 0)
      return hwy::SetSupportedTargetsForTest(target);
    if (names.empty() || names.back() != name_of_target(target)) names.push_back(name_of_target(target));
  }
  throw InputError(fmt::format("HETCOV_VECTOR_INSTRUCTIONS: this processor has {}, but not \"{}\"",
                               fmt::join(names, ", "), name));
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
#endif
