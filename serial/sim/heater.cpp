#include "serial/sim/heater.h"

#include <algorithm>
#include <cmath>

namespace spinneret::serial::sim {

void Heater::setTarget(double celsius, Time now) {
    startTemperature_ = temperature(now);
    start_ = now;
    target_ = std::clamp(std::round(celsius), 0.0, model_.highestTarget);
}

double Heater::temperature(Time now) const {
    const double seconds = toSeconds(now - start_) * speed_;
    if (target_ > startTemperature_) {
        const double gap = model_.ceiling - startTemperature_;
        return std::min(target_, model_.ceiling - gap * std::exp(-seconds / model_.heatingSeconds));
    }
    const double excess = startTemperature_ - kAmbient;
    return std::max(target_, kAmbient + excess * std::exp(-seconds / model_.coolingSeconds));
}

int Heater::power(Time now) const {
    constexpr double kFullPower = 127;
    const double actual = temperature(now);
    if (actual != target_) {
        return actual < target_ ? static_cast<int>(kFullPower) : 0;
    }
    return static_cast<int>(kFullPower * (actual - kAmbient) / (model_.ceiling - kAmbient));
}

Time Heater::arrival() const {
    double seconds = 0;
    if (target_ > startTemperature_) {
        const double left = model_.ceiling - target_ + 1;
        seconds = model_.heatingSeconds * std::log((model_.ceiling - startTemperature_) / left);
    } else if (startTemperature_ > kAmbient) {
        const double left = std::max(target_ - kAmbient, 0.0) + 1;
        seconds = model_.coolingSeconds * std::log((startTemperature_ - kAmbient) / left);
    }
    return start_ + fromSeconds(std::max(seconds, 0.0) / speed_);
}

}  // namespace spinneret::serial::sim
