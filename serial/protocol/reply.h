#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "serial/protocol/temperatures.h"

namespace spinneret::serial {

enum class ReplyKind {
    Other,
    Ok,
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
    std::optional<TemperatureReport> temperatures;
};

Reply parseReply(std::string_view line);

}  // namespace spinneret::serial
