// Counter-based random numbers (Philox 4×64). A stream is a pure function of its seed, purpose and index,
// and every draw is the same on every platform, which the distributions of <random> are not.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace hetcov {

/// Mixes a value into a seed. Not cryptographic.
std::uint64_t mix_seed(std::uint64_t seed, std::uint64_t value);

class RandomStream {
 public:
  RandomStream(std::uint64_t seed, std::string_view purpose, std::uint64_t index = 0);

  std::uint64_t bits() {
    if (used_ == buffer_.size()) refill();
    return buffer_[used_++];
  }
  /// In [0, 1).
  double uniform() { return static_cast<double>(bits() >> 11) * 0x1p-53; }
  /// In 0, …, count − 1.
  int below(int count) { return static_cast<int>(uniform() * count); }
  double exponential();
  double normal();

 private:
  void refill();

  std::array<std::uint64_t, 2> key_;
  std::uint64_t index_;
  std::uint64_t counter_ = 0;
  std::array<std::uint64_t, 16> buffer_{};
  std::size_t used_ = buffer_.size();
};

}  // namespace hetcov
