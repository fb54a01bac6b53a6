#pragma once

#include <array>
#include <optional>

#include "core/base/names.h"
#include "core/machine/machine_limits.h"
#include "serial/firmware/dialect.h"
#include "serial/firmware/script.h"

namespace spinneret::serial {

/// When a printer's own script runs.
enum class ScriptHook { Connect, Start, Pause, Resume, Cancel, End, Eject };
inline constexpr std::size_t kScriptHooks = 7;
inline constexpr EnumNames<ScriptHook, kScriptHooks> kScriptHookNames{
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

struct SessionSettings {
    MachineLimits machine;
    Sending sending = Sending::Auto;
    Timeouts timeouts;
    std::array<Script, kScriptHooks> scripts;
    /// Nothing has it detected.
    std::optional<Dialect> dialect;

    const Script& script(ScriptHook hook) const {
        return scripts.at(static_cast<std::size_t>(hook));
    }
};

}  // namespace spinneret::serial
