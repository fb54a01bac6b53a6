#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/base/names.h"
#include "serial/firmware/capabilities.h"
#include "serial/protocol/temperatures.h"

namespace spinneret::serial {

enum class PrinterState { Offline, Connecting, Idle, Printing, Paused, Error };
inline constexpr EnumNames<PrinterState, 6> kPrinterStateNames{
    {"offline", "connecting", "idle", "printing", "paused", "error"}};

/// Something that a person must answer.
struct Question {
    std::string text;
    std::vector<std::string> choices;
    /// Only the printer's own knob or display can answer, so there are no choices.
    bool atPrinter = false;

    bool operator==(const Question&) const = default;
};

/// A print from the printer's own card.
struct CardPrint {
    /// Empty if the firmware has not named it.
    std::string file;
    /// The share of the file that has been read.
    double progress = 0;

    bool operator==(const CardPrint&) const = default;
};

struct Status {
    PrinterState state = PrinterState::Offline;
    /// Why the printer is not ready, if that is known.
    std::string problem;
    std::string firmware;
    /// The one in use.
    std::optional<Dialect> dialect;
    /// The safeguards that this firmware lacks, each as a sentence.
    std::vector<std::string> warnings;
    /// Why it cannot do each of these.
    std::map<Feature, std::string> unsupported;
    std::optional<Question> question;
    /// The firmware itself holds the job until a person says to go on.
    bool firmwareWaits = false;
    std::optional<CardPrint> card;
    /// What the printer is doing by itself, as a sentence. No job may start meanwhile.
    std::string busy;
    /// It is busy only in that a heater is on which we did not order.
    bool heatedByHand = false;
    /// It may be printing something of its own, so the bed does not count as clear.
    bool bedInDoubt = false;
};

struct JobProgress {
    std::int64_t job = 0;
    /// The newest line of the file that has been sent, or kAllSent.
    std::uint64_t line = 0;
    /// How many times faster it runs than its file says: 0 in a pause, and a person's M220 counts.
    double pace = 1;

    static constexpr std::uint64_t kAllSent = UINT64_MAX;
};

/// A job has paused or gone on, whether a person or the firmware asked for it.
struct JobPaused {
    std::int64_t job = 0;
    bool paused = false;
};

/// The numbers are stored in journals.
enum class JobOutcome : std::uint8_t {
    Done = 0,
    Cancelled = 1,
    Failed = 2,
    /// The board was reset, or contact was lost for too long. The part is still on the bed.
    Interrupted = 3,
    /// The printer got none of the job's lines.
    NotStarted = 4,
    /// Done, and the ejection script has cleared the bed.
    Ejected = 5,
};

struct JobEnded {
    std::int64_t job = 0;
    JobOutcome outcome = JobOutcome::Done;
    std::string reason;
    /// The last line of the file that was sent, or 0 if that is not known.
    std::uint64_t line = 0;
    /// The height that the nozzle was last sent to.
    std::optional<double> z;
    /// How far the filament is known to have been pulled back, as it is in a pause.
    double retracted = 0;
};

/// The firmware has confirmed that it took the commands that turn heaters and fan off.
struct Cooled {};

enum class AlarmKind {
    Halted,
    Runaway,
    NoTemperatures,
    TooHot,
    Interrupted,
    NozzleOff,
    BedOff,
    IdleOff,
    Spoilt,
    ColdNozzle,
    StillHot,
};
inline constexpr EnumNames<AlarmKind, 11> kAlarmKindNames{
    {"halted", "runaway", "noTemperatures", "tooHot", "interrupted", "nozzleOff", "bedOff",
     "idleOff", "spoilt", "coldNozzle", "stillHot"}};

/// Something has happened, or been done for safety, that a person should know of.
struct AlarmRaised {
    AlarmKind kind = AlarmKind::Halted;
    std::string message;
};

struct BaudFound {
    int baud = 0;
};

/// What a Connection tells its owner.
using Event = std::variant<Status, Temperatures, JobProgress, JobPaused, JobEnded, Cooled,
                           AlarmRaised, BaudFound, Capabilities>;

}  // namespace spinneret::serial
