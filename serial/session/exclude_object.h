#pragma once

#include <optional>
#include <string>

#include "core/gcode/interpreter.h"
#include "serial/firmware/script.h"

/// Going around cancelled objects. Their moves are left out, so the printer falls behind the file.
/// It is brought level only when the file next travels or prints, and so never visits the object.
namespace spinneret::serial {

struct SkippedMoves {
    /// As the file has it by now.
    gcode::MachineState wanted;
    /// The highest that the file has been since the printer fell behind. The slicer knows what
    /// stands in the way, so the printer crosses at this height.
    double ceiling = 0;
    /// A tool has been changed, and all is sent until plastic comes: the other objects need its
    /// load.
    bool loading = false;
};

/// What to send in place of one command of the job. It starts, follows and ends `skippedMoves`.
/// `cancelled` says that the command belongs to a cancelled object.
Script excludeObject(std::optional<SkippedMoves>& skippedMoves, const gcode::MachineState& actual,
                     const std::string& command, bool cancelled);

}  // namespace spinneret::serial
