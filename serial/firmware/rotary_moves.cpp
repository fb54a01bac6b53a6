#include "serial/firmware/rotary_moves.h"

#include <fmt/core.h>

#include "core/text/numbers.h"

namespace spinneret::serial {
namespace {

constexpr double kLeastTurn = 0.001;
constexpr int kDegreesAMinute = 3600;

}  // namespace

void RotaryMoves::standUpright() {
    turnBy(head_.tiltAxis, -state_.angleOf(head_.tiltAxis));
}

void RotaryMoves::forgetTurns() {
    if (head_.endless) {
        declareAngle(head_.rotationAxis,
                     std::remainder(state_.declaredAngleOf(head_.rotationAxis), 360));
    }
}

void RotaryMoves::aimAs(const gcode::MachineState& wanted) {
    for (const char axis : {head_.rotationAxis, head_.tiltAxis}) {
        const double step = wanted.angleOf(axis) - state_.angleOf(axis);
        const bool isEndless = head_.endless && axis == head_.rotationAxis;
        turnBy(axis, isEndless ? std::remainder(step, 360) : step);
        declareAngle(axis, wanted.declaredAngleOf(axis));
    }
}

void RotaryMoves::turnBy(char axis, double degrees) {
    if (std::abs(degrees) >= kLeastTurn) {
        double& angle = state_.rotary.at(kRotaryLetters.find(axis));
        angle += degrees;
        script_.push_back(
            fmt::format("G1 {}{} F{}", axis, text::formatDecimal(angle), kDegreesAMinute));
    }
}

void RotaryMoves::declareAngle(char axis, double degrees) {
    const double change = degrees - state_.declaredAngleOf(axis);
    if (std::abs(change) >= kLeastTurn) {
        state_.rotary.at(kRotaryLetters.find(axis)) += change;
        state_.rotaryShift.at(kRotaryLetters.find(axis)) += change;
        script_.push_back(fmt::format("G92 {}{}", axis, text::formatDecimal(degrees)));
    }
}

}  // namespace spinneret::serial
