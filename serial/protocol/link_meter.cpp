#include "serial/protocol/link_meter.h"

#include <algorithm>
#include <utility>

namespace spinneret::serial {
namespace {

using namespace std::chrono_literals;

/// With fewer free blocks than this, the planner is in no danger for the next few lines.
constexpr std::int64_t kFewBlocks = 3;
constexpr std::int64_t kMostSlots = 8;
constexpr double kHeldBlocks = 14;
constexpr double kSmoothing = 0.1;
/// The model has no acceleration, so it can take a full planner for a slow link.
constexpr double kSlowestTripFactor = 3;

}  // namespace

void LinkMeter::acknowledged(const InFlightLine& flight, const Reply& ok, Time now) {
    ++health_.lines;
    if (now - secondBegan_ >= 1s) {
        const auto lines = health_.lines - std::exchange(linesAtSecond_, health_.lines);
        health_.linesPerSecond = static_cast<double>(lines) / toSeconds(now - secondBegan_);
        secondBegan_ = now;
    }
    // A count is believed once it has come twice in a row, because a reply can be damaged.
    if (ok.freeSlots && std::exchange(lastFreeSlots_, *ok.freeSlots) == *ok.freeSlots) {
        queueSlots_ = std::clamp(*ok.freeSlots + 1, queueSlots_, kMostSlots);
    }
    if (ok.freeBlocks) {
        mostFreeBlocks_ = std::max(mostFreeBlocks_, *ok.freeBlocks);
        plannerFull_ = *ok.freeBlocks < kFewBlocks;
    }
    if (!flight.moveSeconds) {
        afterMove_ = false;
        return;
    }

    const double trip = toSeconds(now - flight.sentAt);
    const bool heldBack = health_.roundTripSeconds && trip > kSlowestTripFactor * fastestTrip_;
    // This move holds one block itself.
    const bool dry =
        ok.freeBlocks ? *ok.freeBlocks + 1 >= mostFreeBlocks_ : plannedUntil_ < now && !heldBack;
    if (dry && afterMove_) {
        ++health_.plannerRanDry;
    }
    if (flight.alone) {
        measureTrip(trip, dry);
    }
    // An `ok` that was held back shows a full planner, whatever the model says.
    plannedUntil_ = std::max(
        plannedUntil_,
        now + fromSeconds(heldBack ? kHeldBlocks * std::min(trip, *flight.moveSeconds) : 0));
    plannedUntil_ += fromSeconds(*flight.moveSeconds);
    // A printer that runs faster than the model would leave it ever further behind.
    plannedUntil_ = std::min(plannedUntil_, now + 1h);
    afterMove_ = true;
}

LinkHealth LinkMeter::health(Time now) const {
    LinkHealth health = health_;
    if (now - secondBegan_ > 2s) {
        health.linesPerSecond =
            static_cast<double>(health.lines - linesAtSecond_) / toSeconds(now - secondBegan_);
    }
    return health;
}

void LinkMeter::forgetFirmware() {
    const LinkHealth counts = health_;
    *this = {};
    health_ = counts;
    health_.roundTripSeconds.reset();
    linesAtSecond_ = counts.lines;
}

void LinkMeter::measureTrip(double seconds, bool plannerHadRoom) {
    fastestTrip_ = health_.roundTripSeconds ? std::min(fastestTrip_, seconds) : seconds;
    double trip = health_.roundTripSeconds.value_or(seconds);
    if (plannerHadRoom || seconds < trip) {
        trip += kSmoothing * (seconds - trip);
    }
    health_.roundTripSeconds = std::min(trip, kSlowestTripFactor * fastestTrip_);
}

}  // namespace spinneret::serial
