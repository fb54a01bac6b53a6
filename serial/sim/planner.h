#pragma once

#include <algorithm>
#include <deque>
#include <optional>

#include "core/base/geometry.h"
#include "serial/clock.h"

namespace spinneret::serial::sim {

/// Moves that are planned and not yet finished. Each runs at one speed throughout.
class Planner {
public:
    static constexpr std::size_t kUsableBlocks = 15;

    std::size_t freeBlocks(Time now) {
        while (!blocks_.empty() && blocks_.front().end <= now) {
            blocks_.pop_front();
        }
        return kUsableBlocks - blocks_.size();
    }

    /// When another move can be added.
    Time roomAt(Time now) {
        return freeBlocks(now) > 0 ? now : blocks_.front().end;
    }

    /// When the last planned move ends.
    Time stillAt(Time now) const {
        return blocks_.empty() ? now : std::max(now, blocks_.back().end);
    }

    void add(const Vec3& from, const Vec3& to, Duration duration, Time now) {
        blocks_.push_back({from, to, stillAt(now), stillAt(now) + duration});
    }

    /// Drops every move. Returns where the head stops, if it was moving.
    std::optional<Vec3> stop(Time now) {
        if (freeBlocks(now) == kUsableBlocks) {
            return std::nullopt;
        }
        const Block block = blocks_.front();
        blocks_.clear();
        const double share = toSeconds(now - block.start) / toSeconds(block.end - block.start);
        return Vec3{std::lerp(block.from.x, block.to.x, share),
                    std::lerp(block.from.y, block.to.y, share),
                    std::lerp(block.from.z, block.to.z, share)};
    }

private:
    struct Block {
        Vec3 from;
        Vec3 to;
        Time start;
        Time end;
    };

    std::deque<Block> blocks_;
};

}  // namespace spinneret::serial::sim
