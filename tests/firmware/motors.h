#pragma once

#include <array>

#include "tests/firmware/chip.h"

namespace emulator {

/// Counts the steps of X, Y, Z and E, and works the endstops by them.
class Motors {
public:
    Motors(Chip& chip, const Printer& printer);
    Motors(const Motors&) = delete;
    Motors& operator=(const Motors&) = delete;

    /// In mm, where a firmware that has homed takes them to be.
    std::array<double, 4> position() const;
    double steppedAt() const;
    /// Makes the driver of X report a stall, as when the nozzle hits something.
    void crash();
    void update();

private:
    struct Motor {
        Axis axis;
        /// From the endstop.
        long steps = 0;
        double stalledUntil = 0;
    };

    void step(Motor& motor);
    void signalEndstops(const Motor& motor);

    Chip& chip_;
    bool endstopsTriggerHigh_;
    std::array<Motor, 4> motors_;
    double steppedAt_ = 0;
    double crashedUntil_ = 0;
};

}  // namespace emulator
