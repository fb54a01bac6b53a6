#pragma once

#include "core/gcode/interpreter.h"
#include "serial/sim/dialect.h"
#include "serial/sim/motors.h"

namespace spinneret::serial::sim {

/// What the firmware believes of its axes and modes, and how far that is from the truth. It starts
/// by taking wherever the head stands for zero.
class Axes {
public:
    Axes(const Dialect& dialect, Motors& motors);

    const gcode::MachineState& state() const {
        return interpreter_.state();
    }

    void setState(const gcode::MachineState& state) {
        interpreter_ = gcode::Interpreter(state);
    }

    /// For any command but G28. A move comes back as the motors must make it: in true positions
    /// and mm of filament, and within the soft endstops.
    gcode::Effect run(const gcode::Command& command);

    void home(const gcode::Command& command);

    /// Takes the head there by a move of the firmware's own, in the firmware's machine coordinates.
    void moveTo(const Vec3& position);

    /// Lifts the head, and takes it aside.
    void park(double x, double y, double lift);

    void babystep(double z);

    /// Drops the planned moves. The firmware learns where the head has stopped.
    void stop();

    /// Drops the planned moves, and goes back to before the first.
    void rewind();

    bool hasSoftEndstops() const {
        return softEndstops_;
    }

    void setSoftEndstops(bool on) {
        softEndstops_ = on;
    }

private:
    void believe(const Vec3& machinePosition);
    void makeTrue(gcode::Move& move);

    const Dialect* dialect_;
    Motors* motors_;
    gcode::Interpreter interpreter_;
    /// The true position of the firmware's zero.
    Vec3 zero_;
    bool softEndstops_ = true;
};

}  // namespace spinneret::serial::sim
