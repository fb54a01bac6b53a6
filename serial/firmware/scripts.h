#pragma once

#include "core/gcode/interpreter.h"
#include "core/gcode/layers.h"
#include "core/machine/machine_limits.h"
#include "serial/firmware/profile.h"
#include "serial/firmware/script.h"

/// The G-code that Spinneret adds around a job's own. Each script sets the modes that it needs,
/// because the job may have left any.
namespace spinneret::serial {

/// In mm. More than this was an unloading, and is neither repeated nor undone.
inline constexpr double kLongestRetraction = 8;

/// Speed and flow at 100 %, whatever the last job or the display has left.
Script knownRatesScript(std::size_t extruders);

/// Turns a laser or a spindle off, or back to what it was. Both are empty if it is not on.
Script beamOffScript(const gcode::Beam& beam);
Script beamOnScript(const gcode::Beam& beam);

/// Takes the nozzle off the part, as far as its position is known.
Script parkScript(const gcode::MachineState& state, const MachineLimits& machine,
                  bool mayRetract = true);

/// Sets the temperatures that are `wanted`, and waits for those that must rise.
Script reheatScript(const gcode::MachineState& wanted, const gcode::MachineState& current);

/// Undoes parkScript() and whatever was done since, but for the heat.
Script returnScript(const gcode::MachineState& wanted, const gcode::MachineState& current,
                    const MachineLimits& machine, bool mayRetract);

/// Brings a printer that has lost its position to a bookmark: heat, repeat the job's settings,
/// declare Z, lift, home X and Y only, restore levelling, and go to the place.
Script recoveryScript(const gcode::Bookmark& bookmark, const gcode::MachineState& current,
                      double nozzleZ, const MachineLimits& machine, const Profile& profile);

/// Lifts and retracts as far as `wanted` has, without leaving the spot or coming down.
Script standOffScript(const gcode::MachineState& wanted, const gcode::MachineState& current);

/// Retracts as the job last did and lifts off the part, so that a wait melts nothing.
Script hoverScript(const gcode::MachineState& wanted, const gcode::MachineState& current);

/// Crosses to the place of `wanted` at the height `ceiling`, retracted as the job last was, and
/// makes filament, E and feed rate what `wanted` has.
Script rejoinScript(const gcode::MachineState& wanted, const gcode::MachineState& current,
                    double ceiling);

/// Wraps `script` so that it runs in mm and °C, reaches a shared nozzle whichever tool is active,
/// and leaves the modes of `state` as they were.
Script inKnownModes(const Script& script, const gcode::MachineState& state);

}  // namespace spinneret::serial
