#pragma once

#include <cstdint>

#include "core/gcode/interpreter.h"
#include "serial/firmware/profile.h"
#include "serial/firmware/script.h"
#include "serial/protocol/temperatures.h"

/// Switching off: the heaters, and all else that a job may have left on.
namespace spinneret::serial {

/// What may still be on in the printer, apart from heat. No firmware reports these, so they
/// outlive a greeting and the process, until the printer has confirmed that it has undone them.
struct ActiveOutputs {
    bool shutdownArmed = false;
    bool softEndstopsLifted = false;
    bool beam = false;
    bool inlineBeam = false;
    bool coolant = false;
    /// A bit for each fan but the first.
    std::uint8_t otherFans = 0;

    /// Adds what is on in `state`.
    void include(const gcode::MachineState& state);

    bool operator==(const ActiveOutputs&) const = default;
};

/// Holds the motors, and arms the inactivity shutdown where that is safe.
Script guardScript(const ActiveOutputs& activeOutputs, const Profile& profile);

/// Undoes that, and a recovery's lifting of the soft endstops.
Script unguardScript(const ActiveOutputs& activeOutputs, const Profile& profile);

/// Turns off a laser or a spindle, and its coolant.
Script cutterOffScript(const ActiveOutputs& activeOutputs);

Script fansOffScript(const ActiveOutputs& activeOutputs);

/// Turns off every nozzle that has been told to heat, and the first `count` in any case.
Script nozzlesOffScript(const gcode::MachineState& state, std::size_t count);

/// The bed, and the chamber if it is on.
Script bedOffScript(const gcode::MachineState& state, const Temperatures& temperatures);

/// The least that makes a printer safe, for when nothing can be checked any more.
Script uncheckedOffScript(const ActiveOutputs& activeOutputs);

}  // namespace spinneret::serial
