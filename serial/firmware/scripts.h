#pragma once

#include "core/base/machine.h"
#include "core/gcode/interpreter.h"
#include "serial/firmware/script.h"
#include "serial/protocol/temperatures.h"

/// The G-code that Spinneret adds around a job's own. Each script sets the modes that it needs,
/// because the job may have left any.
namespace spinneret::serial {

/// The firmware halts, with its heaters off, after 15 minutes with no move and no new M85. That
/// covers a host that dies for good.
inline constexpr const char* kArmShutdown = "M85 S900";
/// For a command that may block for longer than that.
inline constexpr const char* kPutOffShutdown = "M85 S7200";

/// Arms the shutdown, and holds the motors for a week of standing still.
Script guardScript();
Script unguardScript();

/// Turns off every nozzle that the printer has reported or been told of.
Script nozzlesOffScript(const gcode::MachineState& state, const Temperatures& temperatures);

/// The bed, and the chamber if it is on.
Script bedOffScript(const gcode::MachineState& state, const Temperatures& temperatures);

/// Takes the nozzle off the part, as far as its position is known.
Script parkScript(const gcode::MachineState& state, const MachineLimits& machine);

/// Sets the temperatures that are `wanted`, and waits for those that must rise.
Script reheatScript(const gcode::MachineState& wanted, const gcode::MachineState& current);

/// Undoes parkScript() and whatever was done since, but for the heat.
Script returnScript(const gcode::MachineState& wanted, const gcode::MachineState& current,
                    const MachineLimits& machine);

/// Brings a printer that has lost its position to the state `wanted`: heat, declare Z, lift, home
/// X and Y only, restore levelling, and go to the place.
Script recoveryScript(const gcode::MachineState& wanted, const gcode::MachineState& current,
                      double nozzleZ, const MachineLimits& machine);

/// Lifts and retracts as far as `wanted` has, without leaving the spot or coming down.
Script standOffScript(const gcode::MachineState& wanted, const gcode::MachineState& current);

/// Retracts as the job last did and lifts off the part, so that a wait melts nothing.
Script hoverScript(const gcode::MachineState& wanted, const gcode::MachineState& current);

/// Crosses to the place of `wanted` at the height `ceiling`, retracted as the job last was, and
/// makes filament, E and feed rate what `wanted` has.
Script rejoinScript(const gcode::MachineState& wanted, const gcode::MachineState& current,
                    double ceiling);

/// Wraps `script` so that it runs in mm and °C, and leaves the modes of `state` as they were.
Script inKnownModes(const Script& script, const gcode::MachineState& state);

}  // namespace spinneret::serial
