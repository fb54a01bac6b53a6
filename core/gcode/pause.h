#pragma once

#include <string>
#include <string_view>

#include "core/gcode/command.h"

/// The many ways in which slicers and plugins write a pause.
namespace spinneret::gcode {

enum class Pause {
    None,
    /// M0 or M1: wait where the head is.
    Stop,
    /// The same with a time, after which it goes on by itself.
    TimedStop,
    /// M600.
    FilamentChange,
    /// M601 or M25, for which Prusa's printers park and cool.
    Park,
    /// M125, a bare M226, Raise3D's M2000 or Bambu's `M400 U1`, which few printers know. Also an M0
    /// or M1 whose message the firmware would misread.
    Foreign,
};

Pause pauseIn(const Command& command);

/// Whether a line that is no command asks for a pause: `@pause`, `;@pause`, or Klipper's `PAUSE`.
bool isPauseLine(std::string_view line);

/// The comment before a pause of PrusaSlicer's. Some of its profiles write no command after it.
bool isPauseComment(std::string_view line);

/// What a pause, as a command or as a line, tells a person. It may be empty.
std::string pauseMessage(std::string_view line);

}  // namespace spinneret::gcode
