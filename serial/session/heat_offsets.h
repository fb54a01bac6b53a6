#pragma once

#include <map>
#include <string>

#include "core/gcode/interpreter.h"

namespace spinneret::serial {

/// Degrees by which a person has shifted the temperatures of the jobs on a printer.
struct HeatOffsets {
    /// "tool0", "bed" or "chamber".
    std::map<std::string, double> byHeater;

    /// Null if the heater has none.
    const double* find(const std::string& heater) const;

    /// Rewrites a command that sets a temperature. Off stays off, and no limit is passed.
    void apply(std::string& command, const gcode::MachineState& state,
               const MachineLimits& machine) const;
};

}  // namespace spinneret::serial
