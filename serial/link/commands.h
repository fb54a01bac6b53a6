#pragma once

#include <memory>
#include <variant>

#include "serial/link/values.h"
#include "serial/session/sequencer.h"

/// All that a printer can be told. One that makes no sense in its present state does nothing.
namespace spinneret::serial {
namespace command {

// The port.

/// Also resets a board that has halted. It is done once the port has opened or failed to.
struct Connect {};
/// Connects at one usual rate after another, until the printer answers and a BaudFound says so.
struct DetectBaud {};
/// Turns the heaters off, closes the port, and stops trying it.
struct Disconnect {};
/// The same, and it is done only once the port has closed, however long the printer takes.
struct Close {};
/// Closes the port within a short while, because the process is about to end. Only a print that
/// can go on without it stays hot.
struct Leave {};

struct Configure {
    SessionSettings settings;
};

// Jobs.

struct StartJob {
    std::int64_t job = 0;
    std::shared_ptr<SeekableSource> source;
    CancelledObjects cancelled;
    std::optional<Recovery> recovery;
};

/// Takes up a job that an earlier process was running. Send it before Connect.
struct TakeOverJob {
    std::int64_t job = 0;
    std::shared_ptr<SeekableSource> source;
    CancelledObjects cancelled;
};

struct CancelObjects {
    std::int64_t job = 0;
    CancelledObjects cancelled;
};

struct ShowProgress {
    std::int64_t job = 0;
    Readout readout;
};

struct Pause {};
struct Resume {};
/// Ends the job or gives up a held part, with the heaters off and the nozzle away from it.
struct Cancel {};
/// An interrupted job's part is on the bed: nozzle off, and bed and motors kept as they are.
struct HoldPart {};
/// A person says that the printer is free, whatever its card and its heaters suggest.
struct ConfirmBedClear {};

// Controls.

struct EmergencyStop {};
/// Turns heaters and fan off: now, or as soon as the printer can be reached.
struct CoolDown {};

struct Answer {
    /// From 0, in the status's question.
    std::size_t choice = 0;
};

struct Operate {
    Controls controls;
};

/// What a person has typed, as checkCommands() gives it. It goes ahead of the job's next line.
struct SendLines {
    Script lines;
};

struct Babystep {
    double z = 0;
};

struct ShiftHeat {
    HeatOffsets offsets;
};

}  // namespace command

using Command =
    std::variant<command::Connect, command::DetectBaud, command::Disconnect, command::Close,
                 command::Leave, command::Configure, command::StartJob, command::TakeOverJob,
                 command::CancelObjects, command::ShowProgress, command::Pause, command::Resume,
                 command::Cancel, command::HoldPart, command::ConfirmBedClear,
                 command::EmergencyStop, command::CoolDown, command::Answer, command::Operate,
                 command::SendLines, command::Babystep, command::ShiftHeat>;

}  // namespace spinneret::serial
