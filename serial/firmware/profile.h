#pragma once

#include <optional>
#include <string_view>

#include "serial/firmware/commands.h"
#include "serial/firmware/dialect.h"
#include "serial/protocol/channel.h"

namespace spinneret::serial {

/// Whether a dialect has something.
enum class Support { No, IfBuilt, Yes };

/// Which host action tells that the firmware has parked by itself, and will return by itself.
enum class OwnPause { None, Paused, Pause };

/// What the lowest Z becomes when a recovery declares the nozzle's height.
enum class LowestZ { Unaffected, LiftedByM211, Declared };

/// What `SD printing byte` proves.
enum class CardCount {
    /// Only that a file is open. The count stands still in a pause, and after an abort.
    FileOpen,
    /// The card is being read. A pause reads as no print at all.
    Reading,
    /// The same, but a pause is named as such.
    ReadingOrPaused,
    /// As `Reading`, but it is also given for a print from a host.
    AlsoForHost,
};

/// One dialect: what to send for each intent, how to read replies, and what cannot be done. The
/// defaults assume the least. An empty command means that the firmware has none.
struct Profile {
    std::optional<gcode::ExtruderRule> extruderRule;
    WireHabits wire{.rewinds = true};
    /// It leaves M105 out when it counts the lines that it takes back, and so loses a move.
    bool miscountsPolls = false;

    /// Sent past a command that waits for heat or for a person.
    std::string_view breakWait = kBreakWait;
    /// Whether that surely ends a wait for heat.
    bool breaksHeatWait = false;
    /// Whether it ends an M0. `IfBuilt` takes the emergency parser.
    Support breaksStop = Support::IfBuilt;
    /// M108 makes a filament change load and purge, and then it waits in a menu for the knob.
    bool changeEndsAtKnob = false;
    bool hasTimedStop = true;
    /// If it says `busy` at all, it tells a wait for a person from other work.
    bool namesWaits = true;

    OwnPause ownPause = OwnPause::None;
    /// Gives up a print that is in such a pause.
    std::string_view abort;
    /// Its menu offers to resume a host's print only while this comes every 30 s.
    std::string_view presence;

    /// Whether moves and a new M85 always restart the timer of M85.
    bool hasShutdown = false;
    /// It turns idle heaters off by itself after 30 minutes, also in a pause of the host's. Any G
    /// command restarts that timer.
    bool hasSafetyTimer = false;
    /// Stock timeout for idle motors.
    std::string_view releaseMotors = "M84 S120";
    /// Any command restarts that timeout, so frequent polls would keep the motors on.
    bool pollsHoldMotors = true;

    std::string_view restoreLevelling = "M420 S1";
    LowestZ lowestZ = LowestZ::LiftedByM211;

    Support babystep = Support::IfBuilt;
    /// M73.
    Support progress = Support::IfBuilt;
    /// M73 has a second pair of figures, for the display in stealth mode.
    bool hasStealthProgress = false;
    CardCount cardCount = CardCount::FileOpen;
};

const Profile& profileOf(Dialect dialect);

}  // namespace spinneret::serial
