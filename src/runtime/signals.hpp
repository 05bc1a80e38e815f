// Requests to stop. A handler only notes the signal.
#pragma once

#include <string>

namespace hetcov {

/// Catches SIGINT, SIGTERM and SIGUSR1 from now on.
void catch_stop_signals();

/// The name of the signal caught, or "".
std::string stop_signal();

}  // namespace hetcov
