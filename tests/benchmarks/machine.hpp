// What one core of this machine can do at best.
#pragma once

namespace hetcov {

/// Single-precision operations a second, in multiply-adds on the widest vectors.
double peak_flops();

/// Bytes a second, reading an array far larger than the caches from end to end.
double memory_bandwidth();

}  // namespace hetcov
