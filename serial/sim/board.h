#pragma once

#include <array>
#include <deque>
#include <string>
#include <string_view>

#include "core/motion/limits.h"
#include "serial/sim/axes.h"
#include "serial/sim/card.h"
#include "serial/sim/dialect.h"
#include "serial/sim/heaters.h"
#include "serial/sim/intake.h"
#include "serial/sim/motors.h"
#include "serial/sim/routine.h"
#include "serial/sim/timers.h"

namespace spinneret::serial::sim {

/// What commands set, and a reset forgets.
struct Settings {
    motion::Limits limits;
    /// M302.
    double coldestExtrusion = 0;
    bool extrudesCold = false;
    bool hasMesh = false;
    /// M73 P, R, C, Q, S and D. Prusa-Firmware shows -1 for what it has not been told.
    std::array<int, 6> progress{-1, -1, -1, -1, -1, -1};
};

/// The parts of the simulated printer, which its routines work on.
struct Board {
    Board(const Options& options, Intake::EarlyHandler onEarlyCommand, Time start);

    // The parts hold references to each other.
    Board(const Board&) = delete;
    Board& operator=(const Board&) = delete;
    ~Board() = default;

    void reset();

    /// Lets time pass for the motors.
    void advanceTo(Time time);

    bool is(Firmware firmware) const {
        return build.firmware == firmware;
    }

    void say(std::string_view line) {
        out += line;
        out += '\n';
    }

    /// Says `ok` for the command at the front of the queue, and takes it off.
    void acknowledge();

    /// Takes it off with no `ok`.
    void popCommand();

    Heater& nozzle() {
        return heaters.nozzle(axes.state().tool);
    }

    /// Seconds of moving, heating or dwelling, which the speed factor shortens. The firmware's own
    /// timers keep real time, as the host does.
    Duration scaled(double seconds) const {
        return fromSeconds(seconds / speed);
    }

    Wait dwell(double seconds) const {
        return {now + scaled(seconds)};
    }

    Wait untilStill() const {
        return {motors.stillAt()};
    }

    const Build build;
    const double speed;
    const Dialect& dialect;
    const KnownCodes codes;

    Time now;
    std::string out;
    Intake intake;
    /// Whether the command that runs is still at the front of the queue.
    bool commandIsQueued = false;
    /// What the firmware has set itself to do before the next command.
    std::deque<Routine> ownRoutines;

    Motors motors;
    Axes axes;
    Heaters heaters;
    Card card;
    Settings settings;
    InactivityTimer inactivity;
    IntervalTimer safetyTimer;
    IntervalTimer reportTimer;
    IntervalTimer busyTimer;
};

}  // namespace spinneret::serial::sim
