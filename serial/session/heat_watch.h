#pragma once

#include <array>
#include <optional>
#include <string>

#include "core/gcode/interpreter.h"
#include "serial/protocol/reply.h"
#include "serial/session/runaway_guard.h"

namespace spinneret::serial {

/// Follows a printer's heaters: what they read, whether one runs away, and for how long they have
/// been on with nobody there.
class HeatWatch {
public:
    /// Takes in what a reply says about heat, and returns whether it held a reading to believe.
    /// `commanded` is what the printer has been told.
    bool read(const Reply& reply, const gcode::MachineState& commanded, Time now);

    /// Call after each reading.
    std::optional<RunawayGuard::Verdict> findRunaway(bool mayCool, Time now);

    const Temperatures& temperatures() const {
        return temperatures_;
    }

    Time lastReading() const {
        return lastReading_;
    }

    bool isNozzleOn(const gcode::MachineState& commanded) const;

    /// The chamber counts as part of the bed.
    bool isBedOn(const gcode::MachineState& commanded) const;

    bool isAnyOn(const gcode::MachineState& commanded) const {
        return isNozzleOn(commanded) || isBedOn(commanded);
    }

    /// The printer is at work by itself: it prints from its card, or tunes a heater.
    bool isSelfEmployed() const {
        return printingFromCard_ || tuning_;
    }

    bool isTuning() const {
        return tuning_;
    }

    /// A job runs, or a person has just done something.
    void attend(Time now) {
        nozzleUnattendedSince_ = now;
        bedUnattendedSince_ = now;
    }

    /// Each returns true once, when its heater has been on and unattended for `seconds`.
    bool nozzleIsOverdue(double seconds, const gcode::MachineState& commanded, Time now);
    bool bedIsOverdue(double seconds, const gcode::MachineState& commanded, Time now);

private:
    bool isPhantom(const TemperatureReport& report, const gcode::MachineState& commanded) const;
    void readActivity(std::string_view line);

    Temperatures temperatures_;
    std::array<RunawayGuard, gcode::kMaxTools> nozzleGuards_;
    RunawayGuard bedGuard_;
    RunawayGuard chamberGuard_;
    Time lastReading_;
    int phantomsInARow_ = 0;
    bool printingFromCard_ = false;
    bool tuning_ = false;
    Time nozzleUnattendedSince_;
    Time bedUnattendedSince_;
};

}  // namespace spinneret::serial
