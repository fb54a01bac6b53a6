#include "core/motion/planner.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "core/motion/trapezoid.h"

namespace spinneret::motion {
namespace {

// Stock Marlin's figures.
constexpr double kFewestSteps = 6;
constexpr std::size_t kMovesToStartAtOnce = 3;
constexpr double kStartDelaySeconds = 0.1;
constexpr std::size_t kMostMovesToSlowDown = 7;
constexpr double kAlmostOne = 0.999999;
constexpr double kCosine45 = std::numbers::sqrt2 / 2;
/// Above this much filament to the mm, a move is no print move and gets no linear advance.
constexpr double kMostAdvancedRatio = 3;

constexpr std::size_t kAxes = 4;
constexpr double kFarthest = 1e9;

double wholeSteps(double mm, double stepsPerMm) {
    return static_cast<double>(std::llrint(std::clamp(mm, -kFarthest, kFarthest) * stepsPerMm));
}

double dot(const Axes& a, const Axes& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
}

Axes scaled(const Axes& axes, double factor) {
    return {axes[0] * factor, axes[1] * factor, axes[2] * factor, axes[3] * factor};
}

Axes difference(const Axes& a, const Axes& b) {
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]};
}

/// Lowers `value` until no axis's share of it is above that axis's limit.
double cappedByAxes(double value, const Axes& shares, const Axes& limits) {
    for (std::size_t axis = 0; axis < kAxes; ++axis) {
        const double share = std::abs(shares[axis]);
        if (value * share > limits[axis]) {
            value = limits[axis] / share;
        }
    }
    return value;
}

}  // namespace

void Planner::add(const Segment& segment) {
    Axes step{};
    Axes steps{};
    for (std::size_t axis = 0; axis < kAxes; ++axis) {
        const double perMm = limits_.stepsPerMm[axis];
        const double count =
            wholeSteps(segment.target[axis], perMm) - wholeSteps(position_[axis], perMm);
        step[axis] = count / perMm;
        steps[axis] = std::abs(count);
    }
    const double headSteps = std::max({steps[0], steps[1], steps[2]});
    const double mostSteps = std::max(headSteps, steps[kE]);
    if (mostSteps < kFewestSteps) {
        // Its distance joins the next move.
        return;
    }
    position_ = segment.target;

    Block block;
    block.mm = headSteps < kFewestSteps
                   ? std::abs(step[kE])
                   : std::sqrt(step[0] * step[0] + step[1] * step[1] + step[2] * step[2]);
    const Axes heading = scaled(step, 1 / block.mm);
    block.cruise = cruiseSpeed(segment, heading, block.mm);
    block.acceleration = headSteps == 0 ? limits_.retractAcceleration : acceleration(heading);
    block.mmPerStep = block.mm / mostSteps;
    // Half of what one step's acceleration gives.
    block.slowestSquared =
        std::min(block.acceleration * block.mmPerStep / 2, block.cruise * block.cruise);
    const double corner = limits_.classicJerk
                              ? jerkCorner(block, heading)
                              : deviationCorner(block, heading, segment.curveRadius);
    const double reachable = count_ == 0 ? 0 : queued(count_ - 1).fastestExitSquared();
    block.cornerSquared = std::max(std::min(corner, reachable), block.slowestSquared);
    lastHeading_ = heading;
    lastCruise_ = block.cruise;

    if (count_ == 0) {
        speed_ = std::sqrt(block.slowestSquared);
    }
    block.markersBefore = std::exchange(newestMarkers_, 0);
    queued(count_++) = block;
    planBackward(std::max(segment.safeExitSquared, block.slowestSquared));
    makeRoom();
}

void Planner::addMarker() {
    ++newestMarkers_;
    ++markers_;
    makeRoom();
}

void Planner::makeRoom() {
    while (count_ > 0 && count_ + markers_ >= kLookAhead) {
        runOldest();
    }
}

void Planner::comeToRest() {
    // Marlin waits a moment for more moves before it starts on so few.
    if (count_ > 0 && count_ < kMovesToStartAtOnce) {
        seconds_ += kStartDelaySeconds;
    }
    while (count_ > 0) {
        runOldest();
    }
    markers_ = 0;
    newestMarkers_ = 0;
}

double Planner::cruiseSpeed(const Segment& segment, const Axes& heading, double mm) const {
    const double least = heading[kE] != 0 ? limits_.leastPrintSpeed : limits_.leastTravelSpeed;
    double speed = std::max(segment.mmPerSecond, least);
    // While its queue fills, Marlin stretches short moves.
    if (count_ >= 2 && count_ <= kMostMovesToSlowDown) {
        const double lacking = std::max(limits_.shortestSegmentSeconds - mm / speed, 0.0);
        speed = mm / (mm / speed + 2 * lacking / static_cast<double>(count_));
    }
    return cappedByAxes(speed, heading, limits_.topSpeed);
}

double Planner::acceleration(const Axes& heading) const {
    const double ratio = heading[kE];
    double wanted = ratio != 0 ? limits_.printAcceleration : limits_.travelAcceleration;
    if (limits_.linearAdvance && limits_.advanceSeconds > 0 && ratio > 0 &&
        ratio <= kMostAdvancedRatio) {
        const double rightAngle = limits_.junctionDeviation * kCosine45 / (1 - kCosine45);
        const double filamentJerk = limits_.classicJerk
                                        ? std::max(limits_.jerk[kE], 0.1)
                                        : std::sqrt(rightAngle * limits_.topAcceleration[kE]);
        wanted = std::min(wanted, filamentJerk / (limits_.advanceSeconds * ratio));
    }
    return cappedByAxes(wanted, heading, limits_.topAcceleration);
}

/// The square of the fastest speed at the start of `block`.
double Planner::deviationCorner(const Block& block, const Axes& heading, double curveRadius) {
    const Axes direction = scaled(heading, 1 / std::sqrt(dot(heading, heading)));
    const Axes before = std::exchange(lastDirection_, direction);
    const double straightness = dot(before, direction);
    if (straightness < -kAlmostOne) {
        return 0;
    }
    const Axes change = difference(direction, before);
    const double changeSize = std::sqrt(dot(change, change));
    const double sideways = changeSize > 0
                                ? cappedByAxes(block.acceleration, scaled(change, 1 / changeSize),
                                               limits_.topAcceleration)
                                : block.acceleration;
    const double slower = std::min(block.cruise, lastCruise_);
    if (curveRadius > 0) {
        return std::min(sideways * curveRadius, slower * slower);
    }

    const double halfSine = std::sqrt((1 + std::min(straightness, kAlmostOne)) / 2);
    double squared = sideways * limits_.junctionDeviation * halfSine / (1 - halfSine);
    if (block.mm < 1 && straightness > kCosine45) {
        // Short moves are taken for a curve. The chord of a unit circle gives the turn's angle.
        const double turn = std::max(changeSize * (1 + changeSize * changeSize / 24), 1e-3);
        squared = std::min(squared, block.mm * sideways / turn);
    }
    return std::min(squared, slower * slower);
}

/// The same by classic jerk: no axis's speed may jump by more than its limit.
double Planner::jerkCorner(const Block& block, const Axes& heading) const {
    const double speed = cappedByAxes(std::min(block.cruise, lastCruise_),
                                      difference(heading, lastHeading_), limits_.jerk);
    return speed * speed;
}

/// Gives each queued move the fastest start from which the last can still end at `exitSquared`.
void Planner::planBackward(double exitSquared) {
    for (std::size_t index = count_ - 1; index > 0; --index) {
        Block& block = queued(index);
        const double entry =
            std::min(block.cornerSquared, exitSquared + 2 * block.acceleration * block.mm);
        // Marlin never lowers a start that is at its fastest, even if an arc has promised too much.
        if (entry == block.entrySquared || block.entrySquared == block.cornerSquared) {
            return;
        }
        block.entrySquared = entry;
        exitSquared = entry;
    }
}

void Planner::runOldest() {
    const Block& block = queued(0);
    double exitSquared = block.slowestSquared;
    if (count_ > 1) {
        const Block& next = queued(1);
        const double reachable = speed_ * speed_ + 2 * block.acceleration * block.mm;
        exitSquared = std::max(std::min(next.entrySquared, reachable), next.slowestSquared);
    }
    const double exit = std::sqrt(exitSquared);
    const Trapezoid profile(block.mm, block.acceleration, speed_, block.cruise, exit);
    seconds_ += profile.seconds() + profile.steppingSeconds(block.mmPerStep);
    speed_ = exit;
    first_ = (first_ + 1) % kSlots;
    --count_;
    markers_ -= block.markersBefore;
}

}  // namespace spinneret::motion
