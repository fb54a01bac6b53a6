#pragma once

#include <array>
#include <optional>

#include "core/gcode/interpreter.h"

namespace spinneret::gcode {

/// Follows what G-code does to its nozzles, and tells whether filament would meet a cold one.
class ColdExtrusionCheck {
public:
    struct Fault {
        /// The nozzle's target is high enough, and nothing has waited for it.
        bool onlyUnawaited = false;
        double target = 0;
    };

    /// `state` is as the command with that `effect` has left it.
    void read(const Effect& effect, const MachineState& state) {
        seconds_ += effect.seconds;
        if (effect.heat && effect.heat->heater == Heater::Nozzle) {
            readHeat(*effect.heat, state);
        }
    }

    /// What is wrong with feeding filament now.
    std::optional<Fault> findFault(const MachineState& state) const;
    bool isAnyNozzleOn() const;
    /// Whether a nozzle surely has printing heat, and keeps it.
    bool isAnyNozzleHot() const;

private:
    struct Nozzle {
        bool everSet = false;
        /// When it was last turned down from printing heat, in the seconds of `seconds_`.
        double coolingSince = -1e9;
        double target = 0;
        /// The temperature that it surely had when its target was last set.
        double reached = 0;
        double setAt = 0;

        double reachedBy(double seconds) const;
        void take(const HeatRequest& heat, double coldest, double seconds);
        std::optional<Fault> faultAt(double coldest, double seconds) const;
    };

    void readHeat(const HeatRequest& heat, const MachineState& state);

    std::array<Nozzle, kMaxTools> nozzles_{};
    /// The one nozzle, if all tools feed the same. A job seldom says whether they do.
    Nozzle shared_;
    /// The job has heated a tool that was not active, so it means each to have its own.
    bool heatsIdleTools_ = false;
    double seconds_ = 0;
};

/// What start code does before a job's first line.
struct StartCodeEffect {
    bool homesAllAxes = false;
    bool heats = false;
    /// It pushes filament before it has heated.
    bool extrudesCold = false;
};

StartCodeEffect readStartCode(std::string_view code);

}  // namespace spinneret::gcode
