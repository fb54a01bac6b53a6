#pragma once

#include <cstdint>
#include <string>
#include <variant>

#include "core/base/names.h"
#include "serial/protocol/temperatures.h"

namespace spinneret::serial {

enum class PrinterState { Offline, Connecting, Idle, Printing, Paused, Error };
inline constexpr EnumNames<PrinterState, 6> kPrinterStateNames{
    {"offline", "connecting", "idle", "printing", "paused", "error"}};

struct Status {
    PrinterState state = PrinterState::Offline;
    /// Why the printer is not ready, if that is known.
    std::string problem;
    std::string firmware;

    bool operator==(const Status&) const = default;
};

struct JobProgress {
    std::int64_t job = 0;
    /// How much of the job's estimated time has been sent.
    double seconds = 0;
};

enum class JobOutcome {
    Done,
    Cancelled,
    Failed,
    /// Contact was lost or the board was reset. The part is still on the bed.
    Interrupted,
    /// The printer was not free, and got none of the job's lines.
    NotStarted,
};

struct JobEnded {
    std::int64_t job = 0;
    JobOutcome outcome = JobOutcome::Done;
    std::string reason;
};

/// The firmware has confirmed that it took the commands that turn heaters and fan off.
struct Cooled {};

/// What a Driver tells its owner.
using Event = std::variant<Status, Temperatures, JobProgress, JobEnded, Cooled>;

}  // namespace spinneret::serial
