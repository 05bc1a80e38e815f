// Durations and sizes, as people read and type them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace hetcov {

/// "3.2 s", "4 min 05 s", "2 h 10 min".
std::string format_seconds(double seconds);

/// "12 MB", "1.5 GB".
std::string format_bytes(double bytes);

/// Seconds from "90", "90s", "1h30m" and "2d", or from Slurm's "MM:SS", "HH:MM:SS" and "D-HH[:MM[:SS]]".
std::optional<double> parse_duration(std::string_view text);

}  // namespace hetcov
