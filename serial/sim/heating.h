#pragma once

#include "core/gcode/interpreter.h"
#include "serial/sim/board.h"

namespace spinneret::serial::sim {

/// M104, M109, M140 and their kin.
Routine setTemperature(Board& board, gcode::HeatRequest request);

/// Reports each second, until the heater has settled at its target.
Routine waitForHeat(Board& board, gcode::Heater kind, std::size_t tool);

/// M303. The command must outlive the routine.
Routine tuneHeater(Board& board, const gcode::Command& command);

}  // namespace spinneret::serial::sim
