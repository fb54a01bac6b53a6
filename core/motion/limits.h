#pragma once

#include <array>
#include <string>
#include <string_view>

#include "core/gcode/command.h"
#include "core/machine/head.h"

namespace spinneret::motion {

/// X, Y, Z and E.
using Axes = std::array<double, 4>;
inline constexpr std::size_t kE = 3;

/// The settings of Marlin that decide how long a move takes, in mm and seconds. The defaults are
/// those of stock Marlin 2.1.
struct Limits {
    Axes stepsPerMm{80, 80, 400, 500};
    Axes topSpeed{300, 300, 5, 25};
    Axes topAcceleration{3000, 3000, 100, 10'000};
    /// By kRotaryLetters, in degrees a second. 0 where it is not known.
    std::array<double, kRotaryLetters.size()> topTurnSpeed{};
    double printAcceleration = 3000;
    double retractAcceleration = 3000;
    double travelAcceleration = 3000;
    double leastPrintSpeed = 0;
    double leastTravelSpeed = 0;
    double shortestSegmentSeconds = 0.02;

    /// A firmware is built for classic jerk or for junction deviation, and ignores the other.
    bool classicJerk = false;
    Axes jerk{10, 10, 0.3, 5};
    double junctionDeviation = 0.013;

    /// Whether it has linear advance, which caps the acceleration of moves that extrude.
    bool linearAdvance = false;
    double advanceSeconds = 0;

    /// What G10 and G11 do, if it knows them.
    bool firmwareRetraction = false;
    double retractLength = 3;
    double retractSpeed = 45;
    double retractLift = 0;
    double recoverExtra = 0;
    double recoverSpeed = 8;

    bool operator==(const Limits&) const = default;

    /// Does what a command such as M204 does. Returns whether it is one of that kind.
    bool apply(const gcode::Command& command);

    /// Takes one line of the answer to M503, which also shows how the firmware was built. Returns
    /// whether the line held limits.
    bool readReport(std::string_view line);

    /// As M503 would answer, and readReport() reads back.
    std::string report() const;
};

/// Reads a whole answer to M503, also as a terminal logs it. Throws InputError, naming `name`, if
/// it holds no limits.
Limits readLimits(std::string_view report, std::string_view name);

}  // namespace spinneret::motion
