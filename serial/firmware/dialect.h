#pragma once

#include <cstdint>
#include <optional>

#include "core/base/names.h"
#include "core/gcode/interpreter.h"

namespace spinneret::serial {

/// A family of firmware that is spoken to in one way. The numbers are stored.
enum class Dialect : std::uint8_t {
    Generic = 0,
    Marlin110 = 1,
    Creality116 = 2,
    Marlin119 = 3,
    Marlin20 = 4,
    Marlin21 = 5,
    Prusa = 6,
    Buddy = 7,
};
inline constexpr EnumNames<Dialect, 8> kDialectNames{{"generic", "marlin-1.1.0", "creality-1.1.6",
                                                      "marlin-1.1.9", "marlin-2.0", "marlin-2.1",
                                                      "prusa-firmware", "buddy"}};

/// Nothing for the generic dialect.
std::optional<gcode::ExtruderRule> extruderRuleOf(Dialect dialect);

/// What a person can ask for, and some firmware cannot do.
enum class Feature { Babystep, RestoreLevelling, DescendInRecovery };
inline constexpr EnumNames<Feature, 3> kFeatureNames{
    {"babystep", "restoreLevelling", "descendInRecovery"}};

}  // namespace spinneret::serial
