#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "serial/protocol/temperatures.h"

namespace spinneret::serial {

enum class ReplyKind {
    Other,
    /// `number` is the line that it is for, where the firmware has ADVANCED_OK.
    Ok,
    /// A command has ended, and its `ok` may be missing.
    DoubtfulOk,
    /// `text` is what follows `//action:`.
    Action,
    /// The board has booted.
    Start,
    /// A command is still running.
    Busy,
    /// A command is waiting for a person.
    BusyForUser,
    /// The firmware has nothing to do.
    Wait,
    /// A line was refused. `number` is the last one accepted, where the firmware names it.
    LineError,
    /// `number` is the line that the firmware wants next.
    Resend,
    /// `text` is the command, as far as the firmware repeats it.
    UnknownCommand,
    /// The firmware has halted or stopped. `text` is its cause.
    Fatal,
};

/// One line from the printer. Its views point into that line.
struct Reply {
    ReplyKind kind = ReplyKind::Other;
    /// The whole line, trimmed.
    std::string_view line;
    std::string_view text;
    std::optional<std::int64_t> number;
    /// From ADVANCED_OK.
    std::optional<std::int64_t> freeBlocks;
    std::optional<std::int64_t> freeSlots;
    std::optional<TemperatureReport> temperatures;
};

Reply parseReply(std::string_view line);

/// Removes the first reply from a line, which is all of it unless replies have run together.
std::string_view takeReply(std::string_view& line);

/// Reads M114's answer, such as `X:5.00 Y:5.00 Z:0.70 E:0.00 Count X:400`.
std::optional<Vec3> parsePosition(std::string_view line);

}  // namespace spinneret::serial
