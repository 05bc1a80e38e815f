// Kernels in *_simd.cpp files are compiled for several instruction sets, and pick one at run time.
#pragma once

#include <functional>
#include <string>

namespace hetcov {

/// The name of the set in use, as a kernel reports it. Without a limit, it is the widest that this CPU has.
std::string instruction_set();

/// Holds the kernels to the set of this name, in any case of letters. Call before
/// threads start. Throws InputError unless this CPU and this build have it.
void limit_instruction_set(const std::string& name);

/// Calls `task` once under each set that this CPU has. For tests and benchmarks; not thread-safe.
void for_each_instruction_set(const std::function<void()>& task);

}  // namespace hetcov
