// The one exception that blames the caller. Any other exception is a failure of the machine or a bug.
#pragma once

#include <stdexcept>

namespace hetcov {

/// Bad input. The message names the file, line or key, and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace hetcov
