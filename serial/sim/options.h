#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "core/runtime/clock.h"

namespace spinneret::serial::sim {

/// Each is modelled on one printer's published source: Anycubic i3 Mega, Creality Ender 3,
/// Artillery Sidewinder X1, Ender 3 S1, stock Marlin, Prusa MK3S and Prusa MK4.
enum class Firmware { Marlin110, Creality116, Marlin119, Marlin20, Marlin21, Prusa, Buddy };

inline constexpr std::array<std::string_view, 7> kFirmwareNames{
    "marlin-1.1.0", "creality-1.1.6", "marlin-1.1.9", "marlin-2.0",
    "marlin-2.1",   "prusa-firmware", "buddy"};

/// Marlin's build options. The defaults are those of stock Marlin 2.1.
struct Build {
    bool bootBanner = true;
    /// M155 and its capability.
    bool autoReport = true;
    /// `echo:busy:` every 2 s while a command blocks.
    bool keepAlive = true;
    bool advancedOk = false;
    bool emergencyParser = false;
    /// Host actions and prompts, M600 and a filament sensor. Only the emergency parser lets a
    /// host answer a prompt.
    bool hostActions = false;
    bool thermalProtection = true;
    /// NO_TIMEOUTS: `wait` each second while idle.
    bool sendsWait = false;
    /// G2 and G3.
    bool arcs = true;
    /// M73.
    bool progress = false;
    std::size_t hotends = 1;
    bool chamber = false;
    /// M420, and a stored bilinear mesh.
    bool mesh = false;
    Firmware firmware = Firmware::Marlin21;
    /// A card is in. A firmware that was built with no reader gets one.
    bool card = false;
    /// It has a probe, which does not trigger.
    bool probeFails = false;
    /// Two extruders feed one nozzle.
    bool singleNozzle = false;
    /// M3, M4 and M5.
    bool laser = false;
    /// M81 cuts the board's own power.
    bool powerSwitch = false;
    /// The nozzle goes off in a filament change that nobody attends to.
    bool nozzleTimeout = false;
};

/// As the printer's maker built it.
Build stockBuild(Firmware firmware);

/// The chance of each fault, for one line.
struct Faults {
    /// One bit of a line to the printer is flipped.
    double corruptLine = 0;
    double loseLine = 0;
    /// One bit of a line from the printer is flipped.
    double corruptReply = 0;
    double loseOk = 0;
    double doubleOk = 0;
    std::uint32_t seed = 1;
};

struct Options {
    Build build;
    Faults faults;
    /// How many times faster than life it moves, heats and dwells. The wire and the intervals of
    /// reports keep real time, as the host does.
    double speed = 1;
    /// 0 is native USB: bytes take no time, and wait instead of overflowing the receive buffer.
    int baud = 0;
    /// There and back, on top of the time that the bytes take.
    Duration roundTrip{};
    /// How long a received line can lie before the firmware's main loop sees it.
    Duration loopTime{};
};

}  // namespace spinneret::serial::sim
