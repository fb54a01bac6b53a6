#pragma once

#include <optional>

#include "core/gcode/interpreter.h"

/// Firmwares disagree on whether E is relative after some orders of G90, G91, M82 and M83.
namespace spinneret::gcode {

/// The rule of a printer's firmware, or nothing if that is not known.
using KnownRule = std::optional<ExtruderRule>;

/// The state to read a job from. An unknown firmware is taken for Marlin 2.
inline MachineState startUnder(KnownRule rule) {
    return {.extruderRule = rule.value_or(ExtruderRule::FollowsAxes)};
}

/// The rule that reads E otherwise than the other two in this state, if one does.
inline std::optional<ExtruderRule> dissenterIn(const MachineState& state) {
    if (state.relativeMoves == state.extruderSetRelative) {
        return std::nullopt;
    }
    if (state.relativeMoves) {
        return state.axesSetLast ? ExtruderRule::Independent : ExtruderRule::RelativeIfEither;
    }
    return state.axesSetLast ? std::optional(ExtruderRule::FollowsAxes) : std::nullopt;
}

}  // namespace spinneret::gcode
