#pragma once

#include "core/gcode/interpreter.h"
#include "serial/firmware/script.h"

namespace spinneret::serial {

/// Adds the moves of a head's rotary axes to a script that is in G90. It adds nothing for an axis
/// that is in place, or that the head does not have.
class RotaryMoves {
public:
    /// `script` and `head` must outlive it.
    RotaryMoves(Script& script, const gcode::MachineState& start, const Head& head)
        : script_(script), state_(start), head_(head) {}

    /// A nozzle that leans would sweep the part with its body.
    void standUpright();

    /// The next move to an angle would undo all the turns that an endless head has made.
    void forgetTurns();

    /// An endless head goes the short way.
    void aimAs(const gcode::MachineState& wanted);

private:
    void turnBy(char axis, double degrees);
    void declareAngle(char axis, double degrees);

    Script& script_;
    gcode::MachineState state_;
    const Head& head_;
};

}  // namespace spinneret::serial
