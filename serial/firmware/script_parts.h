#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>

#include "core/gcode/interpreter.h"
#include "core/text/numbers.h"
#include "serial/firmware/script.h"

/// What the sources behind scripts.h share.
namespace spinneret::serial {

/// The decimals of a script's numbers.
inline constexpr double kFinestStep = 1e-5;
inline constexpr std::string_view kFilamentFeed = "F1800";
inline constexpr std::string_view kLiftFeed = "F600";

inline std::string decimal(double value) {
    return text::formatDecimal(value, 5);
}

inline std::string declare(const Vec3& position) {
    return fmt::format("G92 X{} Y{} Z{}", decimal(position.x), decimal(position.y),
                       decimal(position.z));
}

inline void restoreModes(Script& script, const gcode::MachineState& wanted) {
    script.push_back("G1 F" + decimal(wanted.mmPerMinute));
    // Dialects differ in which of the two wins, so they come in the order that the job had them.
    const char* axes = wanted.relativeMoves ? "G91" : "G90";
    const char* extruder = wanted.extruderSetRelative ? "M83" : "M82";
    append(script, wanted.axesSetLast ? Script{extruder, axes} : Script{axes, extruder});
    if (wanted.inches) {
        script.emplace_back("G20");
    }
}

}  // namespace spinneret::serial
