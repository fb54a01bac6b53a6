#pragma once

#include <chrono>
#include <cstdint>

namespace spinneret {

/// Seconds since 1970, for records. Timeouts use the steady clock, because this one can jump.
inline std::int64_t unixNow() {
    const auto sinceEpoch = std::chrono::system_clock::now().time_since_epoch();
    return std::chrono::duration_cast<std::chrono::seconds>(sinceEpoch).count();
}

}  // namespace spinneret
