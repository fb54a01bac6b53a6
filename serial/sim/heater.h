#pragma once

#include <optional>

#include "core/runtime/clock.h"

namespace spinneret::serial::sim {

/// A heater at full power until it reaches its target, which it then holds.
class Heater {
public:
    struct Model {
        /// Where full power would level off.
        double ceiling;
        double heatingSeconds;
        double coolingSeconds;
        /// Marlin clamps a target to this in silence.
        double highestTarget;
    };

    static constexpr Model kNozzle{400, 90, 90, 260};
    static constexpr Model kBed{150, 200, 400, 140};
    static constexpr Model kChamber{70, 600, 900, 58};

    Heater(const Model& model, double speed) : model_(model), speed_(speed) {}

    enum class Fault { None, StuckOn, Dead };

    /// From now on it is at full power, or has none, whatever its target.
    void fail(Fault fault, Time now);

    void setTarget(double celsius, Time now);

    /// Marlin switches a heater off in a pause, and on for a tuning, with no change to the target
    /// that it reports. No value hands it back to that target.
    void overrule(std::optional<double> celsius, Time now);

    double target() const {
        return target_;
    }

    double temperature(Time now) const;

    /// From 0 to 127, as Marlin reports it.
    int power(Time now) const;

    /// When it is within a degree of its target, or as near as it will get.
    Time arrival() const;

private:
    static constexpr double kAmbient = 25;

    double aim() const {
        return overruled_.value_or(target_);
    }

    Model model_;
    double speed_;
    double target_ = 0;
    std::optional<double> overruled_;
    Fault fault_ = Fault::None;
    double startTemperature_ = kAmbient;
    Time start_;
};

}  // namespace spinneret::serial::sim
