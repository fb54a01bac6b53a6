#pragma once

#include <array>
#include <optional>

#include "core/machine/machine_limits.h"
#include "core/base/names.h"
#include "serial/firmware/dialect.h"
#include "serial/firmware/script.h"

namespace spinneret::serial {

/// When a printer's own script runs.
enum class Occasion { Connect, Start, Pause, Resume, Cancel, End, Eject };
inline constexpr std::size_t kOccasions = 7;
inline constexpr EnumNames<Occasion, kOccasions> kOccasionNames{
    {"connect", "start", "pause", "resume", "cancel", "end", "eject"}};

enum class Sending { Auto, Strict };
inline constexpr EnumNames<Sending, 2> kSendingNames{{"auto", "strict"}};

/// In seconds.
struct Timeouts {
    /// A print goes on by itself only after a gap shorter than this.
    double resumeWithin = 120;
    double pauseCoolAfter = 600;
    /// While paused or interrupted.
    double bedOffAfter = 7200;
    double idleOffAfter = 900;

    bool operator==(const Timeouts&) const = default;
};

struct DriverSettings {
    MachineLimits machine;
    Sending sending = Sending::Auto;
    Timeouts timeouts;
    std::array<Script, kOccasions> scripts;
    /// Nothing has it detected.
    std::optional<Dialect> dialect;

    const Script& script(Occasion occasion) const {
        return scripts.at(static_cast<std::size_t>(occasion));
    }
};

}  // namespace spinneret::serial
