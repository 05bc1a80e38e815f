#include "benchmarks/machine.hpp"
#include "core/stopwatch.hpp"
#include "linalg/columns.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "benchmarks/machine_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hetcov::HWY_NAMESPACE {

// Twelve independent chains keep both multiply-add units full.
double multiply_add_rate() {
  namespace hn = hwy::HWY_NAMESPACE;
  constexpr hn::CappedTag<float, 16> tag;
  constexpr int chains = 12, steps = 20'000'000;
  volatile float opaque = 0.5F;
  const auto factor = hn::Set(tag, opaque);
  hn::Vec<decltype(tag)> sums[chains];
  for (auto& sum : sums) sum = hn::Set(tag, opaque);
  const Stopwatch stopwatch;
  for (int step = 0; step < steps; ++step) {
    for (auto& sum : sums) sum = hn::MulAdd(sum, factor, factor);
  }
  for (const auto& sum : sums) opaque = hn::GetLane(sum);
  return 2.0 * hn::Lanes(tag) * chains * steps / stopwatch.seconds();
}

}  // namespace hetcov::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hetcov {

HWY_EXPORT(multiply_add_rate);

double peak_flops() {
  double best = 0;
  for (int trial = 0; trial < 3; ++trial) best = std::max(best, HWY_DYNAMIC_DISPATCH(multiply_add_rate)());
  return best;
}

double memory_bandwidth() {
  constexpr int size = 1 << 24, count = 4;
  const Columns columns = zero_columns(size, count);
  double best = 0;
  for (int trial = 0; trial < 3; ++trial) {
    const Stopwatch stopwatch;
    inner_products(ColumnSpan(columns).first(1), columns);
    best = std::max(best, 8.0 * size * count / stopwatch.seconds());
  }
  return best;
}

}  // namespace hetcov
#endif
