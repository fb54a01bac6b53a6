#include "serial/session/exclude_object.h"

#include <algorithm>

#include "serial/firmware/commands.h"
#include "serial/firmware/scripts.h"

namespace spinneret::serial {
namespace {

/// Whether all that it changes is where the head and the filament are.
bool isPositional(const gcode::Command& command, const gcode::Effect& effect) {
    return effect.move || isFirmwareRetraction(command) || setsPosition(command);
}

bool needsThePlace(const gcode::Command& command, const gcode::Effect& effect) {
    return effect.move ? effect.move->filament > 0 : startsFromHeadPosition(command);
}

bool takesTime(const gcode::Command& command, const gcode::Effect& effect) {
    return effect.seconds > 0 || blockerOf(command, effect) != Blocker::Nothing || homes(command) ||
           needsThePlace(command, effect);
}

Script followedBy(Script script, const std::string& command) {
    script.push_back(command);
    return script;
}

}  // namespace

Script excludeObject(std::optional<SkippedMoves>& skippedMoves, const gcode::MachineState& actual,
                     const std::string& command, bool cancelled) {
    const SkippedMoves before =
        skippedMoves.value_or(SkippedMoves{actual, actual.machinePosition().z});
    const gcode::Command parsed(command);
    gcode::Interpreter file(before.wanted);
    const gcode::Effect effect = file.run(parsed);
    const SkippedMoves after{file.state(),
                             std::max(before.ceiling, file.state().machinePosition().z)};
    skippedMoves = after;

    const bool positional = isPositional(parsed, effect);
    if (before.loading && !(cancelled && effect.move && effect.move->extrudes())) {
        skippedMoves =
            cancelled ? std::optional(SkippedMoves{after.wanted, 0, true}) : std::nullopt;
        return {command};
    }
    const bool changesTool = after.wanted.tool != before.wanted.tool;
    if (changesTool || (!cancelled && needsThePlace(parsed, effect))) {
        skippedMoves =
            cancelled ? std::optional(SkippedMoves{after.wanted, 0, true}) : std::nullopt;
        return followedBy(rejoinScript(before.wanted, actual, before.ceiling), command);
    }
    if (!positional && takesTime(parsed, effect)) {
        return followedBy(hoverScript(before.wanted, actual), command);
    }
    if (cancelled) {
        return positional ? Script{} : Script{command};
    }
    if (!positional) {
        return followedBy(standOffScript(before.wanted, actual), command);
    }
    if (effect.move && effect.move->filament == 0 && (parsed.has('X') || parsed.has('Y'))) {
        skippedMoves.reset();
        return rejoinScript(after.wanted, actual, after.ceiling);
    }
    return {};
}

}  // namespace spinneret::serial
