#pragma once

#include "core/gcode/command.h"
#include "serial/sim/board.h"

namespace spinneret::serial::sim {

/// Runs an M command that takes no time: it sets something, or reports it.
void setOrReport(Board& board, const gcode::Command& command);

}  // namespace spinneret::serial::sim
