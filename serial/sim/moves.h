#pragma once

#include "core/gcode/command.h"
#include "serial/sim/board.h"

/// The G commands. Each command must outlive its routine.
namespace spinneret::serial::sim {

/// G0 to G3.
Routine planMove(Board& board, const gcode::Command& command);

/// G28.
Routine homeAxes(Board& board, const gcode::Command& command);

/// G92.
Routine declarePosition(Board& board, const gcode::Command& command);

/// G29, or Prusa's G80.
Routine probeBed(Board& board, const gcode::Command& command);

/// M420.
void switchLevelling(Board& board, const gcode::Command& command);

}  // namespace spinneret::serial::sim
