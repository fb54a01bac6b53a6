#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>

#include "core/gcode/interpreter.h"
#include "core/gcode/labels.h"
#include "core/text/line_reader.h"
#include "serial/firmware/switch_off.h"
#include "serial/session/exclude_object.h"

/// The state of a Sequencer. All of it is stored in snapshots.
namespace spinneret::serial {

/// Something to send ahead of the job's next line.
struct Step {
    /// The numbers are stored.
    enum class Kind : std::uint8_t {
        Command = 0,
        /// A command that has been expanded already, and is sent as it is.
        Verbatim = 1,
        /// What is left of a long dwell.
        Dwell = 2,
        /// The host waits until the heater of `command` is nearly at its target.
        Preheat = 17,

        // Checkpoints, reached once the firmware has confirmed all that came before.
        /// M115 has been answered, and then the probes.
        Named = 10,
        Identified = 3,
        /// The printer has just said whether it prints from its card.
        StartDue = 11,
        JobFinished = 4,
        Cooled = 5,
        /// The host is to pause. `command` is what to tell a person.
        PauseAsked = 6,
        CancelAsked = 7,
        /// Before and after the ejection script.
        EjectionDue = 8,
        JobEjected = 9,
        /// The firmware has got past the pause in `command`, with or without waiting.
        PausePassed = 12,
        /// In a pause of the firmware's own: at its start, after M602, and after its end.
        Suspended = 13,
        ResumeSent = 14,
        Resumed = 15,
        /// Motion has ended, and the next command may cut the board's power.
        PowerCutDue = 16,
    };

    Kind kind = Kind::Command;
    std::string command;
    double seconds = 0;
    /// It stands for a line of the job's file.
    bool fromJob = false;

    bool isCheckpoint() const {
        return kind != Kind::Command && kind != Kind::Verbatim && kind != Kind::Dwell &&
               kind != Kind::Preheat;
    }
};

using Steps = std::deque<Step>;

/// A pause in which the firmware has parked by itself. It still runs what it is sent, so what was
/// queued must wait.
struct Suspension {
    gcode::MachineState machine;
    Steps queue;
};

struct JobPlace {
    std::int64_t id = 0;
    text::ReadPosition position;
    bool allSent = false;
    /// While paused by us: the state to come back to.
    std::optional<gcode::MachineState> pausedAt;
    bool parked = false;
    gcode::Labels labels;
    std::optional<SkippedMoves> skippedMoves;
    bool tooColdToRetract = false;
    /// The rest of a script in the middle of which we have paused.
    Steps afterPause;
    std::optional<Suspension> suspension;
    /// The nozzle targets as the job alone has set them.
    std::array<double, gcode::kMaxTools> nozzleTargets{};
    /// For each nozzle, the job has waited for printing heat, and has not turned it down since.
    std::array<bool, gcode::kMaxTools> awaitedHeat{};
    /// Its last move has ended, so it is done even if the printer is never heard of again.
    bool motionEnded = false;
};

/// What has been sent, and what comes next.
struct SendState {
    gcode::MachineState machine;
    Steps queue;
    std::optional<JobPlace> job;
    ActiveOutputs activeOutputs;
};

}  // namespace spinneret::serial
