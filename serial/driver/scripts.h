#pragma once

#include <string>
#include <vector>

#include "core/base/machine.h"
#include "core/gcode/interpreter.h"
#include "serial/protocol/temperatures.h"

/// The G-code that Spinneret adds around a job's own. Each script sets the modes that it needs,
/// because the job may have left any.
namespace spinneret::serial {

using Script = std::vector<std::string>;

/// Turns off every heater that the printer has reported or been told of, and the fan.
Script coolDownScript(const gcode::MachineState& state, const Temperatures& temperatures);

/// Takes the nozzle off the part, as far as its position is known.
Script parkScript(const gcode::MachineState& state, const MachineLimits& machine);

/// Undoes parkScript() and whatever was done since, so that the printer is `wanted` again.
Script returnScript(const gcode::MachineState& wanted, const gcode::MachineState& current,
                    const MachineLimits& machine);

}  // namespace spinneret::serial
