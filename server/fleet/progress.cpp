#include "server/fleet/progress.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/runtime/clock.h"

namespace spinneret::fleet {
namespace {

/// Only `done` is 1.
constexpr double kAlmostDone = 0.999;
/// Marlin keeps the time left as 32-bit seconds. This is nearly ten weeks.
constexpr double kMostMinutesShown = 99'999;

motion::HeaterNow heaterNow(const serial::Reading& reading) {
    return {reading.actual.value_or(motion::HeaterNow{}.actual), reading.target.value_or(0)};
}

/// An object's time is taken to be spread evenly from its first plastic to its last.
double secondsLeftOf(const analysis::JobObject& object, const motion::Timeline& timeline,
                     double now) {
    const double start = timeline.secondsAt(object.firstLine);
    const double end = timeline.secondsAt(object.lastLine);
    return end > start ? object.seconds * std::clamp((end - now) / (end - start), 0.0, 1.0) : 0;
}

}  // namespace

void Progress::take(const serial::JobProgress& event, const analysis::Analysis& analysis,
                    double speed) {
    const motion::Timeline& timeline = analysis.forecast.timeline;
    if (timeline.points().empty() || analysis.seconds <= 0) {
        return;
    }
    const double now = toSeconds(Clock::now().time_since_epoch());
    clock_.advance(timeline, event.line, now, event.pace * speed);
    fraction_ = std::min(clock_.seconds() / analysis.seconds, kAlmostDone);
    pace_ = event.pace > 0 ? event.pace : pace_;
}

double Progress::secondsLeft(const analysis::Analysis& analysis, const Conditions& conditions,
                             const std::set<gcode::ObjectKey>& cancelled) const {
    const double done = fraction_ * analysis.seconds;
    double moving = analysis.seconds - done;
    for (const analysis::JobObject& object : analysis.objects) {
        if (cancelled.contains(object.key)) {
            moving -= secondsLeftOf(object, analysis.forecast.timeline, done);
        }
    }
    const bool placeKnown = clock_.line() > 0 || fraction_ == 0;
    const double heating =
        placeKnown ? motion::secondsOfHeating(analysis.forecast, clock_.line(), conditions.heat,
                                              heaterNow(conditions.temperatures.tools[0]),
                                              heaterNow(conditions.temperatures.bed))
                   : 0;
    return (std::max(moving, 0.0) / pace_ + heating) / conditions.speed;
}

std::optional<serial::Readout> Progress::takeReadout(const analysis::Analysis& analysis,
                                                     double secondsLeft) {
    const serial::Readout readout{
        static_cast<int>(fraction_ * 100),
        static_cast<int>(std::min(std::ceil(secondsLeft / 60), kMostMinutesShown)),
        !analysis.showsMessages};
    return std::exchange(shown_, readout) != readout ? shown_ : std::nullopt;
}

}  // namespace spinneret::fleet
