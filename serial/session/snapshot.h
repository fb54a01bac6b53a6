#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>

#include "core/gcode/interpreter.h"
#include "core/gcode/labels.h"
#include "core/gcode/line_reader.h"
#include "serial/clock.h"
#include "serial/protocol/channel.h"
#include "serial/session/detour.h"
#include "serial/session/dialogue.h"
#include "serial/session/events.h"

/// What a Driver writes down before each line leaves, so that another process can go on with the
/// print. With it, a crash is no different from a pulled cable.
namespace spinneret::serial {

/// Something to send ahead of the job's next line.
struct Step {
    /// The numbers are stored.
    enum class Kind : std::uint8_t {
        Command = 0,
        /// A long wait, for which the inactivity shutdown has been put off.
        GuardedCommand = 1,
        /// What is left of a long dwell.
        Dwell = 2,
        // Checkpoints, reached once the firmware has confirmed all that came before.
        Identified = 3,
        JobFinished = 4,
        Cooled = 5,
        /// The job's own `@pause` and `@cancel`.
        PauseAsked = 6,
        CancelAsked = 7,
        /// Before and after the ejection script.
        EjectionDue = 8,
        JobEjected = 9,
    };

    Kind kind = Kind::Command;
    std::string command;
    double seconds = 0;

    bool isCheckpoint() const {
        return kind >= Kind::Identified;
    }
};

struct JobPlace {
    std::int64_t id = 0;
    gcode::ReadPosition position;
    bool allSent = false;
    /// While paused by us: the state to come back to.
    std::optional<gcode::MachineState> pausedAt;
    bool parked = false;
    gcode::Labels labels;
    std::optional<Detour> detour;
};

/// What has been sent, and what comes next.
struct Agenda {
    gcode::MachineState machine;
    std::deque<Step> queue;
    std::optional<JobPlace> job;
};

struct Memory {
    Time lastHeard;
    /// How the last job ended, in case its owner died before storing that.
    std::optional<JobEnded> lastEnd;
    /// A line had to be resent, so lines go one at a time until a whole job has passed clean.
    bool cautious = false;
    bool resentInJob = false;
    /// M115 cannot be asked again while the firmware waits, which is just when this matters.
    bool emergencyParser = false;
};

struct Snapshot {
    Memory memory;
    Dialogue::State dialogue;
    Agenda agenda;
    Ledger ledger;
};

/// Where snapshots are kept. The last one saved must outlive the process, but need not outlive
/// the machine, so saving takes no disk sync.
class Journal {
public:
    static constexpr std::size_t kLargestSnapshot = 32'000;

    struct Entry {
        std::string bytes;
        /// The machine has rebooted since, so later entries may be lost.
        bool stale = false;
    };

    virtual ~Journal() = default;
    virtual void save(std::string_view bytes) = 0;
    virtual std::optional<Entry> load() = 0;
};

/// Replaces what `out` holds.
void encodeSnapshot(const Memory& memory, const Dialogue::State& dialogue, const Agenda& agenda,
                    const Ledger& ledger, std::string& out);

/// Nothing if the bytes are damaged or from a later release.
std::optional<Snapshot> decodeSnapshot(std::string_view bytes);

}  // namespace spinneret::serial
