// Signs of life from a long computation on one network.
#pragma once

#include <mutex>
#include <string>
#include <thread>

#include "core/listener.hpp"

namespace hetcov {

/// While it lives, prints the time taken and the present stage on standard error: not for the first few
/// seconds, then as the stage changes, and now and then if it does not.
class StageDisplay {
 public:
  explicit StageDisplay(std::string first_stage);

 private:
  void show(const std::stop_token& stop);

  std::mutex mutex_;
  std::string stage_;
  StageListener listener_;
  std::jthread thread_;
};

}  // namespace hetcov
