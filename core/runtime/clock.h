#pragma once

#include <chrono>

namespace spinneret {

/// The protocol, the driver and the simulator are handed the time and never read it, so tests can
/// run them in virtual time.
using Clock = std::chrono::steady_clock;
using Time = Clock::time_point;
using Duration = Clock::duration;

inline constexpr Time kNever = Time::max();

inline Duration fromSeconds(double seconds) {
    // A year is as good as for ever, and keeps sums of times from overflowing.
    constexpr double kYear = 3.2e7;
    const std::chrono::duration<double> bounded(seconds < kYear ? seconds : kYear);
    return std::chrono::duration_cast<Duration>(bounded);
}

inline double toSeconds(Duration duration) {
    return std::chrono::duration<double>(duration).count();
}

}  // namespace spinneret
