#include "core/motion/heat_curve.h"

#include <algorithm>

namespace spinneret::motion {
namespace {

/// A smaller step is all control loop, and says little about the heater.
constexpr double kSmallestClimb = 10;
constexpr double kCloseEnough = 2;
/// A band of which less was seen is not learned.
constexpr double kFewestDegrees = 3;
constexpr double kLongestStall = 600;

/// Calls `visit(band, degrees)` for each band between two temperatures.
void forEachBand(double from, double to, const auto& visit) {
    for (std::size_t band = 0; band < HeatCurve::kBands; ++band) {
        const double floor = static_cast<double>(band) * HeatCurve::kBandDegrees;
        const double degrees =
            std::min(to, floor + HeatCurve::kBandDegrees) - std::max(from, floor);
        if (degrees > 0) {
            visit(band, degrees);
        }
    }
}

}  // namespace

bool HeatCurve::observe(double seconds, double actual, double target) {
    if (!climb_ || climb_->target != target || seconds - climb_->seconds > kLongestStall) {
        climb_.reset();
        if (target - actual >= kSmallestClimb) {
            climb_ = Climb{target, actual, seconds};
        }
        return false;
    }
    if (actual <= climb_->celsius) {
        return false;
    }
    const double pace = (seconds - climb_->seconds) / (actual - climb_->celsius);
    forEachBand(climb_->celsius, actual, [&](std::size_t band, double degrees) {
        climb_->secondsIn.at(band) += pace * degrees;
        climb_->degreesIn.at(band) += degrees;
    });
    climb_->celsius = actual;
    climb_->seconds = seconds;
    if (actual < target - kCloseEnough) {
        return false;
    }
    for (std::size_t band = 0; band < kBands; ++band) {
        if (climb_->degreesIn.at(band) >= kFewestDegrees) {
            const double seen = climb_->secondsIn.at(band) / climb_->degreesIn.at(band);
            double& known = paces_.at(band);
            known = known > 0 ? (known + seen) / 2 : seen;
        }
    }
    climb_.reset();
    return true;
}

double HeatCurve::secondsToHeat(double from, double to) const {
    double seconds = 0;
    forEachBand(from, to,
                [&](std::size_t band, double degrees) { seconds += degrees * paceOf(band); });
    return seconds;
}

/// That of the nearest band that is known.
double HeatCurve::paceOf(std::size_t band) const {
    for (std::size_t away = 0; away < kBands; ++away) {
        const double below = away <= band ? paces_.at(band - away) : 0;
        const double above = band + away < kBands ? paces_.at(band + away) : 0;
        if (below > 0 || above > 0) {
            return below > 0 ? below : above;
        }
    }
    return usualPace_;
}

}  // namespace spinneret::motion
