#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "serial/protocol/reply.h"

/// What the messages of each firmware mean. Vendors copy from each other, so all are understood in
/// every dialect.
namespace spinneret::serial {

/// A message after which the firmware goes on, although the print may be spoilt.
enum class Trouble {
    None,
    /// A fan, a heater or a motor driver is failing.
    Hardware,
    /// Probing or homing has failed.
    Probing,
    /// A command was refused for want of homing. End code often draws this, and does no harm.
    NotHomed,
    /// A move was left out, which matters if it was to lay plastic.
    MoveLost,
    /// An endstop has cut a move short. It is said some lines later.
    EndstopHit,
    /// Filament was not moved, in whichever direction.
    ColdExtrusion,
};

Trouble troubleIn(const Reply& reply);

/// Whether it is one of the lines with which Marlin waits in a filament change.
bool asksForFilament(const Reply& reply);

/// One line about a print from the printer's own card.
struct CardReport {
    enum class Kind { Count, NotPrinting, Paused, Opened, Name, Finished };

    Kind kind = Kind::NotPrinting;
    std::uint64_t bytes = 0;
    std::uint64_t size = 0;
    /// Only with `Opened` and `Name`.
    std::string_view file;
};

std::optional<CardReport> parseCardReport(std::string_view line);

/// True for a line that shows a heater's tuning under way, and false for one that ends it.
std::optional<bool> tuningIn(std::string_view line);

/// Whether no person wants to read it in the terminal.
bool isChatter(const Reply& reply);

}  // namespace spinneret::serial
