#include "core/motion/forecast.h"

#include <algorithm>
#include <utility>

namespace spinneret::motion {
namespace {

/// Stock Marlin wants a temperature held this long before it goes on.
constexpr double kSettlingSeconds = 10;

/// A heater on its way: it reaches `celsius` at `readyAt`.
struct Heating {
    const HeatCurve& curve;
    double celsius = 0;
    double readyAt = 0;

    void raiseTo(double target, double now) {
        if (target > celsius) {
            readyAt = std::max(readyAt, now) + curve.secondsToHeat(celsius, target);
            celsius = target;
        }
    }
};

}  // namespace

double secondsOfHeating(const Forecast& forecast, std::uint64_t line, const HeatCurves& curves,
                        const HeaterNow& nozzle, const HeaterNow& bed) {
    Heating nozzleHeating{curves.nozzle, nozzle.actual};
    Heating bedHeating{curves.bed, bed.actual};
    nozzleHeating.raiseTo(nozzle.target, 0);
    bedHeating.raiseTo(bed.target, 0);
    double now = 0;
    for (const HeatStep& step : forecast.heating) {
        if (step.line < line) {
            continue;
        }
        Heating& heater = step.bed ? bedHeating : nozzleHeating;
        heater.raiseTo(step.celsius, now);
        if (step.waits && heater.readyAt > now) {
            now = heater.readyAt + kSettlingSeconds;
        }
    }
    return now;
}

void JobClock::advance(const Timeline& timeline, std::uint64_t line, double now, double pace) {
    const double elapsed = now - std::exchange(readAt_, now).value_or(now);
    line_ = timeline.points().empty() ? line : std::min(line, timeline.points().back().line);
    const double earliest = timeline.secondsAt(line_ == 0 ? 0 : line_ - 1);
    const double latest = std::max(timeline.secondsAt(line_), earliest);
    seconds_ = std::clamp(seconds_ + elapsed * pace, earliest, latest);
}

}  // namespace spinneret::motion
