// Independent trials with one probability: rare successes are reached by geometric skips, frequent ones 64
// trials at a time.
#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "core/portable_math.hpp"
#include "core/random.hpp"

namespace hetcov {

// Each trial compares a uniform number with p, digit by binary digit; a digit settles half of the open ones.
// `digits` is p·2⁶⁴, which is a whole number for every double p ≥ 2⁻¹².
inline std::uint64_t bernoulli_bits(std::uint64_t open, std::uint64_t digits, RandomStream& random) {
  std::uint64_t successes = 0;
  for (; open != 0 && digits != 0; digits <<= 1) {
    const std::uint64_t differs = open & random.bits();
    successes |= differs & (0 - (digits >> 63));
    open ^= differs;
  }
  return successes;
}

// The failures before the next success: floor(E / rate) is geometric for rate = −log(1 − p).
inline double failures(double rate, RandomStream& random) {
  return random.exponential() / rate;
}

// Appends the successes among independent trials begin, …, end − 1.
class Trials {
 public:
  explicit Trials(double p) : p_(p), rate_(p < 1 ? -portable_log1m(p) : 0) {}

  void draw(int begin, int end, RandomStream& random, std::vector<int>& successes) const {
    if (p_ == 0) return;
    if (p_ < 1.0 / 32) {
      for (int at = begin; at < end; ++at) {
        const double skip = failures(rate_, random);
        if (!(skip < end - at)) return;
        successes.push_back(at += static_cast<int>(skip));
      }
      return;
    }
    for (std::int64_t at = begin; at < end; at += 64) {
      std::uint64_t bits = ~std::uint64_t{0} >> std::max<std::int64_t>(0, 64 - (end - at));
      if (p_ < 1) bits = bernoulli_bits(bits, static_cast<std::uint64_t>(p_ * 0x1p64), random);
      for (; bits != 0; bits &= bits - 1) successes.push_back(static_cast<int>(at) + std::countr_zero(bits));
    }
  }

 private:
  double p_;
  double rate_;
};

}  // namespace hetcov
