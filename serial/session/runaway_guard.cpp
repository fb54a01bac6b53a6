#include "serial/session/runaway_guard.h"

#include <fmt/core.h>

#include <algorithm>

namespace spinneret::serial {
namespace {

using namespace std::chrono_literals;

// In °C. All are wider than Marlin's own margins, so that sound firmware speaks first.
constexpr double kExcess = 20;
constexpr double kShortfall = 25;
constexpr double kNearTarget = 5;
constexpr double kRise = 2;
constexpr double kFurtherClimb = 10;

/// A heater goes on warming for a while after its power is cut.
constexpr Duration kCoasting = 8s;
constexpr Duration kLongestFall = 20s;

double median(std::array<double, 3> values) {
    std::ranges::sort(values);
    return values[1];
}

}  // namespace

std::optional<RunawayGuard::Verdict> RunawayGuard::observe(const Reading& reading,
                                                           const Model& model, bool mayCool,
                                                           Time now) {
    if (!reading.actual || !reading.target) {
        return std::nullopt;
    }
    actuals_.at(samples_ % actuals_.size()) = *reading.actual;
    targets_.at(samples_ % targets_.size()) = *reading.target;
    if (++samples_ < actuals_.size()) {
        return std::nullopt;
    }
    const double actual = median(actuals_);
    if (samples_ == actuals_.size() || median(targets_) != target_) {
        retarget(median(targets_), actual, now);
    }
    if (trippedAt_) {
        return judgeAfterTrip(actual, now);
    }

    // A target that was higher for a single report has still put heat in.
    const bool coasting = now < coastsUntil_ || std::ranges::max(targets_) > target_;
    lowest_ = coasting ? actual : std::min(lowest_, actual);
    if (actual > std::max({target_, lowest_, model.warmedByOthers}) + kExcess) {
        trippedAt_ = actual;
        trippedTime_ = now;
        return Verdict{false, fmt::format("has climbed to {:.0f} °C with a target of {:.0f} °C",
                                          actual, target_)};
    }
    if (mayCool) {
        retarget(target_, actual, now);
    }
    return judgeShortfall(actual, model, now);
}

void RunawayGuard::retarget(double target, double actual, Time now) {
    if (target < target_ || samples_ == actuals_.size()) {
        lowest_ = actual;
        coastsUntil_ = target < target_ ? now + kCoasting : now;
    }
    target_ = target;
    reached_ = false;
    healthyAt_ = now;
    healthyTemperature_ = actual;
}

std::optional<RunawayGuard::Verdict> RunawayGuard::judgeAfterTrip(double actual, Time now) {
    if (actual < *trippedAt_ - kFurtherClimb) {
        trippedAt_.reset();
        lowest_ = actual;
    } else if (actual > *trippedAt_ + kFurtherClimb && now - trippedTime_ >= kCoasting / 2) {
        return Verdict{
            true, fmt::format("has climbed on to {:.0f} °C although it was turned off", actual)};
    }
    return std::nullopt;
}

std::optional<RunawayGuard::Verdict> RunawayGuard::judgeShortfall(double actual, const Model& model,
                                                                  Time now) {
    reached_ = reached_ || actual >= target_ - kNearTarget;
    const bool rising = !reached_ && actual >= healthyTemperature_ + kRise;
    healthyTemperature_ = std::min(healthyTemperature_, actual);
    if (target_ <= 0 || rising || actual >= target_ - kShortfall) {
        healthyAt_ = now;
        healthyTemperature_ = actual;
    }
    if (now - healthyAt_ < (reached_ ? kLongestFall : model.slowestRise)) {
        return std::nullopt;
    }
    healthyAt_ = now;
    return Verdict{false, fmt::format("{} {:.0f} °C with a target of {:.0f} °C",
                                      reached_ ? "has fallen to" : "stays at", actual, target_)};
}

}  // namespace spinneret::serial
