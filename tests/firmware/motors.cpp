#include "tests/firmware/motors.h"

#include <algorithm>
#include <cmath>

namespace emulator {
namespace {

/// Near the endstops, so that homing takes little time.
constexpr std::array<double, 4> kStartMm{10, 10, 3, 0};
constexpr double kStallSeconds = 0.003;
constexpr double kCrashSeconds = 0.05;

}  // namespace

Motors::Motors(Chip& chip, const Printer& printer)
    : chip_(chip), endstopsTriggerHigh_(printer.endstopsTriggerHigh) {
    for (std::size_t index = 0; index < motors_.size(); ++index) {
        Motor& motor = motors_.at(index);
        motor.axis = printer.axes.at(index);
        motor.steps = std::lround(kStartMm.at(index) * motor.axis.stepsPerMm);
        chip.onEdge(motor.axis.step, [this, &motor, both = printer.stepsOnBothEdges](bool high) {
            if (high || both) {
                step(motor);
            }
        });
    }
    update();
}

std::array<double, 4> Motors::position() const {
    std::array<double, 4> position{};
    std::ranges::transform(motors_, position.begin(), [](const Motor& motor) {
        return motor.axis.home + static_cast<double>(motor.steps) / motor.axis.stepsPerMm;
    });
    return position;
}

double Motors::steppedAt() const {
    return steppedAt_;
}

void Motors::crash() {
    crashedUntil_ = chip_.seconds() + kCrashSeconds;
}

void Motors::update() {
    for (const Motor& motor : motors_) {
        signalEndstops(motor);
    }
}

void Motors::step(Motor& motor) {
    steppedAt_ = chip_.seconds();
    if (chip_.output(motor.axis.direction) != motor.axis.inverted) {
        ++motor.steps;
        motor.stalledUntil = 0;
    } else if (motor.axis.sensorless && motor.steps == 0) {
        motor.stalledUntil = steppedAt_ + kStallSeconds;
    } else {
        --motor.steps;
    }
    signalEndstops(motor);
}

void Motors::signalEndstops(const Motor& motor) {
    bool high = (motor.steps <= 0) == endstopsTriggerHigh_;
    if (motor.axis.sensorless) {
        const double crashedUntil = &motor == motors_.data() ? crashedUntil_ : 0;
        // A driver pulls its line low for a stall.
        high = chip_.seconds() >= std::max(motor.stalledUntil, crashedUntil);
    }
    for (const Pin pin : motor.axis.endstops) {
        chip_.setInput(pin, high);
    }
}

}  // namespace emulator
