#include "serial/sim/axes.h"

#include <algorithm>
#include <utility>

namespace spinneret::serial::sim {

Axes::Axes(const Dialect& dialect, Motors& motors)
    : dialect_(&dialect), motors_(&motors), zero_(motors.head()) {
    gcode::MachineState first;
    first.extruderRule = dialect.extruderRule;
    setState(first);
}

gcode::Effect Axes::run(const gcode::Command& command) {
    gcode::Effect effect = interpreter_.run(command);
    if (effect.move) {
        makeTrue(*effect.move);
    } else if (dialect_->firmware == Firmware::Prusa && state().shift != Vec3{}) {
        // Its G92 overwrites the machine's own coordinates.
        gcode::MachineState declared = state();
        zero_ = zero_ - std::exchange(declared.shift, {});
        setState(declared);
    }
    return effect;
}

void Axes::home(const gcode::Command& command) {
    interpreter_.run(command);
    for (std::size_t axis = 0; axis < kCoordinates.size(); ++axis) {
        if (!command.hasAnyOf("XYZ") || command.has(static_cast<char>('X' + axis))) {
            zero_.*kCoordinates.at(axis) = 0;
        }
    }
    const auto asked = dialect_->homingKnowsR ? command.value('R') : std::nullopt;
    Vec3 head = state().machinePosition();
    head.z = std::max(head.z, asked.value_or(dialect_->homingClearance));
    moveTo(head);
}

void Axes::moveTo(const Vec3& position) {
    believe(position);
    motors_->place(position + zero_);
}

void Axes::park(double x, double y, double lift) {
    moveTo({x, y, state().machinePosition().z + lift});
}

void Axes::babystep(double z) {
    zero_.z += z;
    motors_->shift({0, 0, z});
}

void Axes::stop() {
    motors_->stop();
    believe(motors_->head() - zero_);
}

void Axes::rewind() {
    if (const auto origin = motors_->rewind()) {
        gcode::MachineState before = state();
        before.position = origin->position;
        before.extruderPosition = origin->extruderPosition;
        before.mmPerMinute = origin->mmPerMinute;
        setState(before);
    }
}

void Axes::believe(const Vec3& machinePosition) {
    gcode::MachineState moved = state();
    moved.position = machinePosition + moved.shift;
    setState(moved);
}

void Axes::makeTrue(gcode::Move& move) {
    // Marlin 1.1 holds Z to its zero even if it was never homed, and the oldest ignores M211.
    const bool limited = softEndstops_ || dialect_->firmware == Firmware::Marlin110;
    if (move.to.z < 0 && dialect_->isMarlin1() && limited) {
        move.to.z = 0;
        move.length = move.arc ? move.length : distance(move.from, move.to);
        believe(move.to);
    }
    move.from = move.from + zero_;
    move.to = move.to + zero_;
    move.filament *= state().flowFactor * state().filamentPerE;
}

}  // namespace spinneret::serial::sim
