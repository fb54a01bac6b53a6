#pragma once

#include "tests/firmware/chip.h"

namespace emulator {

/// A heater, what it warms, and its thermistor.
class Heater {
public:
    static Heater nozzle(Chip& chip, const Printer& printer);
    static Heater bed(Chip& chip, const Printer& printer);

    void update(double elapsed);
    double celsius() const;

private:
    Heater(Chip& chip, const HeaterWiring& wiring, double degreesPerSecond, double coolingSeconds,
           double celsius);

    Chip& chip_;
    HeaterWiring wiring_;
    /// At full power, from cold.
    double degreesPerSecond_;
    double coolingSeconds_;
    /// The share of full power that has soaked through from the element.
    double power_ = 0;
    double celsius_;
};

}  // namespace emulator
