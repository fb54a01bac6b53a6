#pragma once

#include "core/runtime/clock.h"
#include "serial/protocol/reply.h"

namespace spinneret::serial {

/// How long an answer may take with no sign of work. Marlin says `busy` every 2 s.
inline constexpr Duration kPatience = std::chrono::seconds(3);

/// The same once a command has said that it is busy, so that a damaged `busy` sets nothing off.
inline constexpr Duration kPatienceAfterBusy = std::chrono::seconds(7);

/// How long a line may take that the firmware prints straight after another.
inline constexpr Duration kFollowUp = std::chrono::milliseconds(500);

/// Whether a reply proves that a command is still running. A periodic report does not.
inline bool showsWork(const Reply& reply) {
    return reply.kind == ReplyKind::Busy || reply.kind == ReplyKind::BusyForUser ||
           (reply.temperatures && reply.temperatures->waiting);
}

}  // namespace spinneret::serial
