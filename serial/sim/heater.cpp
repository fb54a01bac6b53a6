#include "serial/sim/heater.h"

#include <algorithm>
#include <cmath>

namespace spinneret::serial::sim {

void Heater::fail(Fault fault, Time now) {
    setTarget(target_, now);
    fault_ = fault;
}

void Heater::setTarget(double celsius, Time now) {
    startTemperature_ = temperature(now);
    start_ = now;
    target_ = std::clamp(std::round(celsius), 0.0, model_.highestTarget);
}

void Heater::overrule(std::optional<double> celsius, Time now) {
    setTarget(target_, now);
    overruled_ = celsius;
}

double Heater::temperature(Time now) const {
    const double seconds = toSeconds(now - start_) * speed_;
    double held = fault_ == Fault::Dead ? 0 : aim();
    if (fault_ == Fault::StuckOn) {
        held = model_.ceiling;
    }
    if (held > startTemperature_) {
        const double gap = model_.ceiling - startTemperature_;
        return std::min(held, model_.ceiling - gap * std::exp(-seconds / model_.heatingSeconds));
    }
    const double excess = startTemperature_ - kAmbient;
    return std::max(held, kAmbient + excess * std::exp(-seconds / model_.coolingSeconds));
}

int Heater::power(Time now) const {
    constexpr double kFullPower = 127;
    const double actual = temperature(now);
    if (actual != aim()) {
        return actual < aim() ? static_cast<int>(kFullPower) : 0;
    }
    return static_cast<int>(kFullPower * (actual - kAmbient) / (model_.ceiling - kAmbient));
}

Time Heater::arrival() const {
    if (fault_ == Fault::Dead) {
        return kNever - std::chrono::hours(1);
    }
    double seconds = 0;
    if (aim() > startTemperature_) {
        const double left = model_.ceiling - aim() + 1;
        seconds = model_.heatingSeconds * std::log((model_.ceiling - startTemperature_) / left);
    } else if (startTemperature_ > kAmbient) {
        const double left = std::max(aim() - kAmbient, 0.0) + 1;
        seconds = model_.coolingSeconds * std::log((startTemperature_ - kAmbient) / left);
    }
    return start_ + fromSeconds(std::max(seconds, 0.0) / speed_);
}

}  // namespace spinneret::serial::sim
