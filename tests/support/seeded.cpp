#include "support/seeded.hpp"

#include <rapidcheck.h>

namespace hetcov::testing {

bool holds_for_seeds(const std::string& name,
                     const std::function<std::string(std::uint64_t seed)>& property) {
  return rc::check(name, [&] {
    const auto seed =
        *rc::gen::noShrink(rc::gen::resize(rc::kNominalSize, rc::gen::arbitrary<std::uint64_t>()));
    const std::string fault = property(seed);
    if (!fault.empty()) RC_FAIL(fault);
  });
}

}  // namespace hetcov::testing
