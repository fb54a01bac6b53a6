#pragma once

#include <algorithm>
#include <map>
#include <string>

#include "core/runtime/clock.h"

namespace spinneret::accounts {

/// Allows each address ten wrong passwords a minute. An attempt counts from its start, so that
/// many sent at once gain nothing.
class AttemptLimiter {
public:
    static constexpr std::size_t kAttempts = 10;

    /// Counts an attempt, or returns false if the address has none left.
    bool begin(const std::string& address, Time now) {
        std::erase_if(attempts_, [&](const auto& attempt) {
            return now - attempt.second >= std::chrono::minutes(1);
        });
        if (attempts_.count(address) >= kAttempts) {
            return false;
        }
        attempts_.emplace(address, now);
        return true;
    }

    /// Takes back one attempt that turned out to be right.
    void forgive(const std::string& address) {
        if (const auto attempt = attempts_.find(address); attempt != attempts_.end()) {
            attempts_.erase(attempt);
        }
    }

private:
    std::multimap<std::string, Time> attempts_;
};

}  // namespace spinneret::accounts
