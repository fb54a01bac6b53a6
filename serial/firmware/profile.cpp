#include "serial/firmware/profile.h"

#include <array>

namespace spinneret::serial {
namespace {

using gcode::ExtruderRule;

constexpr Profile kGeneric;

/// As on the Anycubic i3 Mega. G28 erases its levelling, and its M211 does nothing.
constexpr Profile kMarlin110{
    .extruderRule = ExtruderRule::RelativeIfEither,
    .wire = {.erasesByBackspace = false, .echoes = false},
    .breaksHeatWait = true,
    .breaksStop = Support::Yes,
    .restoreLevelling = "",
    .lowestZ = LowestZ::Declared,
    .babystep = Support::No,
    .progress = Support::No,
};

/// As on the first Ender 3. The timer of M85 runs on while it waits for filament.
constexpr Profile kCreality116{
    .extruderRule = ExtruderRule::RelativeIfEither,
    .wire = {.erasesByBackspace = false},
    .breaksHeatWait = true,
    .breaksStop = Support::Yes,
    .changeEndsAtKnob = true,
    .babystep = Support::No,
    .progress = Support::No,
};

/// M85 counts from the last move, so it would halt a printer that has stood still.
constexpr Profile kMarlin119{
    .extruderRule = ExtruderRule::RelativeIfEither,
    .wire = {.erasesByBackspace = false},
    .breaksHeatWait = true,
    .breaksStop = Support::Yes,
    .changeEndsAtKnob = true,
    .pollsHoldMotors = false,
    .cardCount = CardCount::Reading,
};

/// Moves restart the timer of M85 only while the motors have a timeout, which a job can take away.
constexpr Profile kMarlin20{
    .extruderRule = ExtruderRule::FollowsAxes,
    .wire = {},
    .breaksHeatWait = true,
    .pollsHoldMotors = false,
    .lowestZ = LowestZ::Unaffected,
    .cardCount = CardCount::Reading,
};

constexpr Profile kMarlin21{
    .extruderRule = ExtruderRule::FollowsAxes,
    .wire = {},
    .breaksHeatWait = true,
    .hasShutdown = true,
    .pollsHoldMotors = false,
    .lowestZ = LowestZ::Unaffected,
};

/// The MK2.5 and MK3. The timer of M85 runs on while it waits for filament, and its mesh is never
/// stored.
constexpr Profile kPrusa{
    .extruderRule = ExtruderRule::Independent,
    .wire = {.rewinds = true, .erasesByBackspace = false},
    .miscountsPolls = true,
    .breakWait = "",
    .breaksStop = Support::No,
    .ownPause = OwnPause::Paused,
    .abort = "M603",
    .presence = "M79",
    .hasSafetyTimer = true,
    .releaseMotors = "M84 S60",
    .restoreLevelling = "",
    .lowestZ = LowestZ::Unaffected,
    .babystep = Support::No,
    .progress = Support::Yes,
    .hasStealthProgress = true,
    .cardCount = CardCount::ReadingOrPaused,
};

/// The MINI and MK4. M85 is as on Marlin 1.1.9, M108 ends only a wait for heat, and M0 ignores its
/// time. It has M73 although it announces that it has not.
constexpr Profile kBuddy{
    .extruderRule = ExtruderRule::FollowsAxes,
    .wire = {},
    .breaksHeatWait = true,
    .breaksStop = Support::No,
    .hasTimedStop = false,
    .namesWaits = false,
    .ownPause = OwnPause::Pause,
    .abort = "M604",
    .hasSafetyTimer = true,
    .pollsHoldMotors = false,
    .lowestZ = LowestZ::Unaffected,
    .babystep = Support::Yes,
    .progress = Support::Yes,
    .cardCount = CardCount::AlsoForHost,
};

constexpr std::array kProfiles{kGeneric,  kMarlin110, kCreality116, kMarlin119,
                               kMarlin20, kMarlin21,  kPrusa,       kBuddy};
static_assert(kProfiles.size() == kDialectNames.names.size());

}  // namespace

const Profile& profileOf(Dialect dialect) {
    return kProfiles.at(static_cast<std::size_t>(dialect));
}

std::optional<gcode::ExtruderRule> extruderRuleOf(Dialect dialect) {
    return profileOf(dialect).extruderRule;
}

}  // namespace spinneret::serial
