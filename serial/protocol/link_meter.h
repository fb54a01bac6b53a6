#pragma once

#include <cstdint>
#include <optional>

#include "core/runtime/clock.h"
#include "serial/protocol/reply.h"

namespace spinneret::serial {

/// A line on its way.
struct InFlightLine {
    Time sentAt;
    std::size_t bytes = 0;
    /// How long it moves the printer, if it is a move.
    std::optional<double> moveSeconds;
    /// No other line was in flight when it left.
    bool alone = true;
};

/// How well the link to a printer works. The counts are from the daemon's start.
struct LinkHealth {
    std::uint64_t lines = 0;
    /// Lines sent again, other than after a reconnect.
    std::uint64_t resends = 0;
    /// How often a move was taken only after the moves before it had probably ended.
    std::uint64_t plannerRanDry = 0;
    double linesPerSecond = 0;
    /// From a move to its `ok`, while the planner has room.
    std::optional<double> roundTripSeconds;
};

/// Measures the link from the `ok`s, and keeps a rough model of the firmware's planner.
class LinkMeter {
public:
    void acknowledged(const InFlightLine& flight, const Reply& ok, Time now);

    void resent() {
        ++health_.resends;
    }

    /// Whether moves this short come to an end faster than one line in flight can supply them.
    bool wouldStarve(double moveSeconds) const {
        return !plannerFull_ && moveSeconds < health_.roundTripSeconds;
    }

    /// Four, unless ADVANCED_OK has shown more.
    std::int64_t queueSlots() const {
        return queueSlots_;
    }

    /// When the moves taken so far will end, if they run at their feed rates.
    Time plannedUntil() const {
        return plannedUntil_;
    }

    std::uint64_t resends() const {
        return health_.resends;
    }

    LinkHealth health(Time now) const;

    /// For another connection, which may be to another firmware.
    void forgetFirmware();

private:
    static constexpr std::int64_t kStockSlots = 4;

    void measureTrip(double seconds, bool plannerHadRoom);

    LinkHealth health_;
    double fastestTrip_ = 0;
    Time plannedUntil_;
    bool afterMove_ = false;
    bool plannerFull_ = false;
    std::int64_t mostFreeBlocks_ = 0;
    std::int64_t queueSlots_ = kStockSlots;
    /// The last ADVANCED_OK count of free slots.
    std::int64_t lastFreeSlots_ = 0;
    Time secondBegan_;
    std::uint64_t linesAtSecond_ = 0;
};

}  // namespace spinneret::serial
