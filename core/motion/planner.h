#pragma once

#include <array>
#include <cstddef>

#include "core/motion/limits.h"

namespace spinneret::motion {

/// A straight move, as Marlin hands it to its planner.
struct Segment {
    /// In mm. E counts on through the whole job.
    Axes target{};
    double mmPerSecond = 0;
    /// If it continues an arc: that arc's radius.
    double curveRadius = 0;
    /// The square of a speed that it may end with, because the rest of its arc follows.
    double safeExitSquared = 0;
};

/// Marlin's motion planner as a clock: moves go in, and seconds come out.
class Planner {
public:
    /// `limits` must outlive the planner. A change to them holds for later moves.
    explicit Planner(const Limits& limits) : limits_(limits) {}

    void add(const Segment& segment);

    /// A G92 that changes E takes a place in the queue, and so shortens the look-ahead.
    void addMarker();

    /// Lets the queued moves run out, as M400 does.
    void comeToRest();

    /// The head is at `position` without having moved there.
    void place(const Axes& position) {
        position_ = position;
    }

    /// The time of the moves that have left the queue.
    double seconds() const {
        return seconds_;
    }

private:
    /// Marlin's buffer holds 15 moves. When one starts, the place of the last is still being
    /// filled.
    static constexpr std::size_t kLookAhead = 14;
    static constexpr std::size_t kSlots = 16;

    /// A queued move. Speeds at its ends are kept as squares, which change evenly with distance.
    struct Block {
        double mm = 0;
        double mmPerStep = 0;
        double acceleration = 0;
        double cruise = 0;
        double slowestSquared = 0;
        double cornerSquared = 0;
        double entrySquared = 0;
        std::size_t markersBefore = 0;

        double fastestExitSquared() const {
            return cornerSquared + 2 * acceleration * mm;
        }
    };

    Block& queued(std::size_t index) {
        return blocks_[(first_ + index) % kSlots];
    }

    double cruiseSpeed(const Segment& segment, const Axes& heading, double mm) const;
    double acceleration(const Axes& heading) const;
    double deviationCorner(const Block& block, const Axes& heading, double curveRadius);
    double jerkCorner(const Block& block, const Axes& heading) const;
    void planBackward(double exitSquared);
    void makeRoom();
    void runOldest();

    const Limits& limits_;
    Axes position_{};
    std::array<Block, kSlots> blocks_{};
    std::size_t first_ = 0;
    std::size_t count_ = 0;
    std::size_t markers_ = 0;
    /// Those that no move follows yet.
    std::size_t newestMarkers_ = 0;
    /// The speed with which the oldest queued move starts.
    double speed_ = 0;
    double seconds_ = 0;

    // Of the newest move. A heading is each axis's share of the move's length.
    Axes lastHeading_{};
    Axes lastDirection_{};
    double lastCruise_ = 0;
};

}  // namespace spinneret::motion
