#include "serial/firmware/scripts.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text/strings.h"
#include "serial/firmware/commands.h"
#include "serial/firmware/rotary_moves.h"
#include "serial/firmware/script_parts.h"

namespace spinneret::serial {
namespace {

using gcode::MachineState;

constexpr double kRetraction = 2;
constexpr double kLift = 5;
constexpr double kParkInset = 10;
constexpr std::string_view kTravelFeed = "F3000";

bool retractsToPark(const MachineState& state) {
    return state.highestExtrusion > 0 &&
           state.nozzleTargets.at(state.nozzle()) >= kColdestExtrusion;
}

/// A height in the machine's coordinates that clears everything printed so far.
double clearHeight(const MachineState& state, const MachineLimits& machine) {
    const double z = state.position.z - state.shift.z;
    const double lift =
        kLift + dipOfBody(machine.head.nozzleTilt + state.angleOf(machine.head.tiltAxis));
    return std::max(z, std::min(std::max(z, state.highestExtrusion) + lift, machine.bed.z));
}

/// `direction` is -1 to pull the filament back, and 1 to push it again.
void moveFilament(Script& script, const MachineState& state, double direction) {
    if (retractsToPark(state)) {
        script.emplace_back("M83");
        script.push_back(fmt::format("G1 E{} {}", decimal(direction * kRetraction), kFilamentFeed));
    }
}

/// The last part of going on with a job, once nozzle and filament are in their place.
void restoreExtrusion(Script& script, const MachineState& wanted, const MachineState& current) {
    script.push_back("G92 E" + decimal(wanted.extruderPosition));
    if (current.fan != wanted.fan) {
        script.push_back("M106 S" + decimal(wanted.fan));
    }
    restoreModes(script, wanted);
}

void restorePosition(Script& script, const MachineState& wanted, const MachineState& current,
                     const MachineLimits& machine) {
    const Vec3 target = wanted.machinePosition() + current.shift;
    if (wanted.isLocated()) {
        const double clearZ = clearHeight(wanted, machine) + current.shift.z;
        script.emplace_back("G90");
        script.push_back(fmt::format("G1 Z{} {}", decimal(clearZ), kLiftFeed));
        RotaryMoves rotary(script, current, machine.head);
        rotary.standUpright();
        script.push_back(
            fmt::format("G1 X{} Y{} {}", decimal(target.x), decimal(target.y), kTravelFeed));
        rotary.aimAs(wanted);
        script.push_back(fmt::format("G1 Z{} {}", decimal(target.z), kLiftFeed));
    } else if (target != current.position) {
        const Vec3 back = target - current.position;
        script.emplace_back("G91");
        script.push_back(
            fmt::format("G1 X{} Y{} {}", decimal(back.x), decimal(back.y), kTravelFeed));
        script.push_back(fmt::format("G1 Z{} {}", decimal(back.z), kLiftFeed));
    }
    if (wanted.shift != current.shift) {
        script.push_back(declare(wanted.position));
    }
}

}  // namespace

Script knownRatesScript(std::size_t extruders) {
    Script script{"M220 S100", "M221 S100"};
    for (std::size_t tool = 0; extruders > 1 && tool < extruders; ++tool) {
        script.push_back(fmt::format("M221 T{} S100", tool));
    }
    return script;
}

Script beamOffScript(const gcode::Beam& beam) {
    // In inline mode, a plain M5 leaves the power for the next G1.
    return beam.isOn() ? Script{beam.isInline ? "M5 I" : "M5"} : Script{};
}

Script beamOnScript(const gcode::Beam& beam) {
    if (!beam.isOn()) {
        return {};
    }
    std::string command = fmt::format("M{}{}", beam.code, beam.isInline ? " I" : "");
    if (beam.powerWord != '\0') {
        command += fmt::format(" {}{}", beam.powerWord, decimal(beam.power));
    }
    return {command};
}

Script parkScript(const MachineState& state, const MachineLimits& machine, bool mayRetract) {
    Script script;
    if (state.inches) {
        script.emplace_back("G21");
    }
    // In a job that lays no plastic, the fan's output may well drive a laser.
    if (state.fan > 0 && state.highestExtrusion == 0 && state.isLocated()) {
        append(script, {kFinishMoves, "M107"});
    }
    if (mayRetract) {
        moveFilament(script, state, -1);
    }
    if (state.isLocated()) {
        const Vec3 corner{kParkInset, machine.bed.y - kParkInset, clearHeight(state, machine)};
        const Vec3 park = corner + state.shift;
        script.emplace_back("G90");
        script.push_back(fmt::format("G1 Z{} {}", decimal(park.z), kLiftFeed));
        RotaryMoves rotary(script, state, machine.head);
        rotary.standUpright();
        rotary.forgetTurns();
        script.push_back(
            fmt::format("G1 X{} Y{} {}", decimal(park.x), decimal(park.y), kTravelFeed));
    }
    return script;
}

Script reheatScript(const MachineState& wanted, const MachineState& current) {
    Script script;
    Script waits;
    const auto restore = [&](double want, double have, const char* set, const char* await,
                             const std::string& tool) {
        if (want != have) {
            script.push_back(fmt::format("{}{} S{}", set, tool, decimal(want)));
        }
        if (want > have) {
            waits.push_back(fmt::format("{}{} S{}", await, tool, decimal(want)));
        }
    };
    if (current.temperatureUnit != 'C') {
        script.emplace_back("M149 C");
    }
    restore(wanted.chamberTarget, current.chamberTarget, "M141", "M191", "");
    restore(wanted.bedTarget, current.bedTarget, "M140", "M190", "");
    for (std::size_t tool = 0; tool < gcode::kMaxTools; ++tool) {
        restore(wanted.nozzleTargets.at(tool), current.nozzleTargets.at(tool), "M104", "M109",
                tool == current.nozzle() ? "" : fmt::format(" T{}", tool));
    }
    append(script, waits);
    if (wanted.temperatureUnit != 'C') {
        script.push_back(fmt::format("M149 {}", wanted.temperatureUnit));
    }
    return script;
}

Script returnScript(const MachineState& wanted, const MachineState& current,
                    const MachineLimits& machine, bool mayRetract) {
    Script script;
    if (current.inches) {
        script.emplace_back("G21");
    }
    if (current.tool != wanted.tool) {
        script.push_back(fmt::format("T{}", wanted.tool));
    }
    restorePosition(script, wanted, current, machine);
    if (mayRetract) {
        moveFilament(script, wanted, 1);
    }
    restoreExtrusion(script, wanted, current);
    return script;
}

Script recoveryScript(const gcode::Bookmark& bookmark, const MachineState& current, double nozzleZ,
                      const MachineLimits& machine, const Profile& profile) {
    const MachineState& wanted = bookmark.state;
    // The nozzle may be stuck in the part, so nothing moves until it is hot. Every heater is
    // awaited, because none can be trusted to have kept its target.
    MachineState cold;
    cold.tool = current.tool;
    cold.sharesNozzle = current.sharesNozzle;
    cold.temperatureUnit = current.temperatureUnit;
    Script script = reheatScript(wanted, cold);
    script.emplace_back("G21");
    append(script, bookmark.settings);
    if (profile.lowestZ == LowestZ::LiftedByM211) {
        script.emplace_back(kLiftSoftEndstops);
    }
    append(script, {"G90", "G92 Z" + decimal(nozzleZ)});

    // The part may be taller than the layer to go on from.
    MachineState hovering = wanted;
    hovering.highestExtrusion = std::max(wanted.highestExtrusion, nozzleZ);
    // Filament that a pause has pulled back is only brought to the same depth.
    if (const double feed = current.retracted.at(current.tool) - kRetraction;
        retractsToPark(hovering) && std::abs(feed) >= kFinestStep) {
        append(script, {"M83", fmt::format("G1 E{} {}", decimal(feed), kFilamentFeed)});
    }
    script.push_back(fmt::format("G1 Z{} {}", decimal(clearHeight(hovering, machine)), kLiftFeed));
    // R0 keeps Marlin from lifting Z once more.
    script.emplace_back("G28 X Y R0");
    if (wanted.levelling && !profile.restoreLevelling.empty()) {
        script.emplace_back(profile.restoreLevelling);
    }
    if (current.tool != wanted.tool) {
        script.push_back(fmt::format("T{}", wanted.tool));
    }
    const Vec3 place = wanted.machinePosition();
    script.push_back(fmt::format("G1 X{} Y{} {}", decimal(place.x), decimal(place.y), kTravelFeed));
    script.push_back(fmt::format("G1 Z{} {}", decimal(place.z), kLiftFeed));
    if (wanted.shift != Vec3{}) {
        script.push_back(declare(wanted.position));
    }
    // M221 is each tool's own.
    if (current.tool != wanted.tool && wanted.flowFactor != 1) {
        script.push_back("M221 S" + decimal(wanted.flowFactor * 100));
    }
    if (wanted.speedFactor != 1) {
        script.push_back("M220 S" + decimal(wanted.speedFactor * 100));
    }
    moveFilament(script, hovering, 1);
    restoreExtrusion(script, hovering, cold);
    append(script, beamOnScript(wanted.beam));
    return script;
}

Script inKnownModes(const Script& script, const MachineState& state) {
    const auto isG = [](const std::string& command) {
        return command.starts_with('G');
    };
    const bool moves = std::ranges::any_of(script, isG);
    Script wrapped;
    if (moves && state.inches) {
        wrapped.emplace_back("G21");
    }
    if (state.temperatureUnit != 'C') {
        wrapped.emplace_back("M149 C");
    }
    for (std::string_view command : script) {
        const bool misses =
            state.sharesNozzle && state.tool != 0 && text::consume(command, "M104 T0");
        wrapped.push_back((misses ? "M104" : "") + std::string(command));
    }
    if (state.temperatureUnit != 'C') {
        wrapped.push_back(fmt::format("M149 {}", state.temperatureUnit));
    }
    if (moves) {
        restoreModes(wrapped, state);
    }
    return wrapped;
}

}  // namespace spinneret::serial
