#include "bridge/background.hpp"

#include <fmt/format.h>

#include <chrono>
#include <future>
#include <hetcov/core/error.hpp>
#include <mutex>
#include <utility>

#include "bridge/keywords.hpp"
#include "core/interrupt.hpp"
#include "core/listener.hpp"
#include "core/stopwatch.hpp"

namespace hetcov::bridge {

Answer in_background(const std::function<Answer()>& work, const Waiting& waiting) {
  constexpr std::chrono::milliseconds pause{50};
  const Stopwatch since_start;
  std::atomic<bool> interrupt = false;
  std::mutex mutex;
  std::string news;
  const auto take_news = [&] {
    const std::lock_guard lock(mutex);
    return std::exchange(news, {});
  };
  // The future's destructor waits for the thread, so it must go before all that the thread uses.
  std::future<Answer> answer = std::async(std::launch::async, [&] {
    const InterruptScope scope(&interrupt);
    const StageListener listener([&](std::string_view stage) {
      const std::lock_guard lock(mutex);
      news = fmt::format("{:.0f} s: {}\n", since_start.seconds(), stage);
    });
    return work();
  });
  try {
    while (answer.wait_for(pause) != std::future_status::ready) waiting(take_news());
    return answer.get();
  } catch (const InputError& error) {
    throw InputError(in_keywords(error.what()));
  } catch (...) {
    interrupt = true;
    throw;
  }
}

}  // namespace hetcov::bridge
