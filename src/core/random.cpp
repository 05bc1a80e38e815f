#include "core/random.hpp"

#include <Random123/philox.h>

#include <algorithm>
#include <cmath>

#include "core/portable_math.hpp"

namespace hetcov {

std::uint64_t mix_seed(std::uint64_t seed, std::uint64_t value) {
  return r123::Philox2x64{}({{value, 0}}, {{seed}})[0];
}

RandomStream::RandomStream(std::uint64_t seed, std::string_view purpose, std::uint64_t index)
    : key_{seed, 0xcbf29ce484222325}, index_(index) {
  for (const unsigned char letter : purpose) key_[1] = (key_[1] ^ letter) * 0x100000001b3;  // FNV-1a
}

void RandomStream::refill() {
  for (std::size_t at = 0; at < buffer_.size(); at += 4) {
    const auto words = r123::Philox4x64{}({{counter_++, index_, 0, 0}}, {{key_[0], key_[1]}});
    std::copy(words.begin(), words.end(), buffer_.begin() + at);
  }
  used_ = 0;
}

double RandomStream::exponential() {
  return -portable_log(1 - uniform());
}

// Marsaglia's polar method.
double RandomStream::normal() {
  while (true) {
    const double x = 2 * uniform() - 1;
    const double y = 2 * uniform() - 1;
    const double radius = x * x + y * y;
    if (radius > 0 && radius < 1) return x * std::sqrt(-2 * portable_log(radius) / radius);
  }
}

}  // namespace hetcov
