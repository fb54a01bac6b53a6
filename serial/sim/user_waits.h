#pragma once

#include <string_view>

#include "core/gcode/command.h"
#include "serial/sim/board.h"

/// The commands that block until a person acts. Each command must outlive its routine.
namespace spinneret::serial::sim {

/// M0 and M1. `line` is the whole command.
Routine stopForUser(Board& board, const gcode::Command& command, std::string_view line);

/// M226. The knob stands in for whatever is wired to the pin.
Routine waitForPin(Board& board, const gcode::Command& command);

/// M600. `cause` is what a host action adds for a runout.
Routine changeFilament(Board& board, std::string_view cause);

/// M125.
Routine parkAndWait(Board& board);

/// A message on Prusa's display, which stays until the knob is pressed.
Routine waitForClick(Board& board);

}  // namespace spinneret::serial::sim
