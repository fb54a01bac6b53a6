#pragma once

#include <array>
#include <optional>

#include "core/gcode/interpreter.h"
#include "serial/protocol/reply.h"
#include "serial/session/runaway_guard.h"

namespace spinneret::serial {

/// Follows a printer's heaters: what they read, and whether one runs away. Each `commanded` is what
/// the printer has been told.
class HeatWatch {
public:
    /// Takes in what a reply says about heat, and returns whether it held a reading to believe.
    bool read(const Reply& reply, const gcode::MachineState& commanded, Time now);

    /// A command that sets a target is on its way.
    void noteCommand() {
        readingsSinceCommand_ = 0;
    }

    /// Whether the targets that were last read surely follow the last such command.
    bool isSettled() const {
        return readingsSinceCommand_ >= kSettlingReadings;
    }

    /// Call after each reading.
    std::optional<RunawayGuard::Verdict> findRunaway(bool mayCool, bool tuning, Time now);

    const Temperatures& temperatures() const {
        return temperatures_;
    }

    Time lastReading() const {
        return lastReading_;
    }

    bool isNozzleOn(const gcode::MachineState& commanded) const;

    /// On, and near its target. A firmware that rests a nozzle may still report the target.
    bool isNozzleHot() const;

    /// The chamber counts as part of the bed.
    bool isBedOn(const gcode::MachineState& commanded) const;

    bool isAnyOn(const gcode::MachineState& commanded) const {
        return isNozzleOn(commanded) || isBedOn(commanded);
    }

    /// Whether a heater is on that was not told to be.
    bool isAnyUnordered(const gcode::MachineState& commanded) const;

private:
    static constexpr int kSettlingReadings = 2;

    bool isPhantom(const TemperatureReport& report, const gcode::MachineState& commanded) const;

    Temperatures temperatures_;
    std::array<RunawayGuard, gcode::kMaxTools> nozzleGuards_;
    RunawayGuard bedGuard_;
    RunawayGuard chamberGuard_;
    Time lastReading_;
    int phantomsInARow_ = 0;
    int readingsSinceCommand_ = kSettlingReadings;
};

}  // namespace spinneret::serial
