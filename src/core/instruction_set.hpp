// Kernels in *_simd.cpp files are compiled for several instruction sets, and pick one at run time.
#pragma once

#include <functional>
#include <string>

namespace hetcov {

/// The name of the set in use: the widest that this CPU has.
std::string instruction_set();

/// Calls `task` once under each set that this CPU has. For tests and benchmarks; not thread-safe.
void for_each_instruction_set(const std::function<void()>& task);

}  // namespace hetcov
