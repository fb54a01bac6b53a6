#pragma once

#include <algorithm>
#include <deque>

#include "serial/clock.h"

namespace spinneret::serial::sim {

/// Moves that are planned and not yet finished. Each runs at its feed rate throughout.
class Planner {
public:
    static constexpr std::size_t kUsableBlocks = 15;

    std::size_t freeBlocks(Time now) {
        while (!ends_.empty() && ends_.front() <= now) {
            ends_.pop_front();
        }
        return kUsableBlocks - ends_.size();
    }

    /// When another move can be added.
    Time roomAt(Time now) {
        return freeBlocks(now) > 0 ? now : ends_.front();
    }

    /// When the last planned move ends.
    Time stillAt(Time now) const {
        return ends_.empty() ? now : std::max(now, ends_.back());
    }

    void add(Duration duration, Time now) {
        ends_.push_back(stillAt(now) + duration);
    }

    void clear() {
        ends_.clear();
    }

private:
    std::deque<Time> ends_;
};

}  // namespace spinneret::serial::sim
