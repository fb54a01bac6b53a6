#include "serial/firmware/scripts.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/text/numbers.h"
#include "serial/firmware/turner.h"

namespace spinneret::serial {
namespace {

using gcode::MachineState;

constexpr double kRetraction = 2;
constexpr double kLift = 5;
constexpr double kHover = 1;
constexpr double kParkInset = 10;
/// More than this was an unloading, and is not repeated.
constexpr double kLongestRetraction = 8;
/// The decimals of a script's numbers.
constexpr double kFinestStep = 1e-5;
constexpr std::string_view kFilamentFeed = "F1800";
constexpr std::string_view kLiftFeed = "F600";
constexpr std::string_view kTravelFeed = "F3000";
/// In mid-print, where a slow travel oozes.
constexpr std::string_view kCrossingFeed = "F7200";

std::string decimal(double value) {
    return text::formatDecimal(value, 5);
}

std::string declare(const Vec3& position) {
    return fmt::format("G92 X{} Y{} Z{}", decimal(position.x), decimal(position.y),
                       decimal(position.z));
}

bool retractsToPark(const MachineState& state) {
    return state.highestPlastic > 0 && state.nozzleTargets.at(state.tool) >= kColdestExtrusion;
}

/// A height in the machine's coordinates that clears everything printed so far.
double clearHeight(const MachineState& state, const MachineLimits& machine) {
    const double z = state.position.z - state.shift.z;
    const double lift =
        kLift + dipOfBody(machine.head.nozzleTilt + state.angleOf(machine.head.tiltAxis));
    return std::max(z, std::min(std::max(z, state.highestPlastic) + lift, machine.bed.z));
}

/// `direction` is -1 to pull the filament back, and 1 to push it again.
void moveFilament(Script& script, const MachineState& state, double direction) {
    if (retractsToPark(state)) {
        script.emplace_back("M83");
        script.push_back(fmt::format("G1 E{} {}", decimal(direction * kRetraction), kFilamentFeed));
    }
}

void restoreModes(Script& script, const MachineState& wanted) {
    script.push_back("G1 F" + decimal(wanted.mmPerMinute));
    script.emplace_back(wanted.relativeMoves ? "G91" : "G90");
    script.emplace_back(wanted.relativeExtrusion ? "M83" : "M82");
    if (wanted.inches) {
        script.emplace_back("G20");
    }
}

/// The last part of going on with a job, once the nozzle is in its place.
void restoreExtrusion(Script& script, const MachineState& wanted, const MachineState& current) {
    moveFilament(script, wanted, 1);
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
        Turner turner(script, current, machine.head);
        turner.standUpright();
        script.push_back(
            fmt::format("G1 X{} Y{} {}", decimal(target.x), decimal(target.y), kTravelFeed));
        turner.aimAs(wanted);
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

/// Writes moves from a state on, and follows them, so that each can be left out if it is not
/// needed.
class Mover {
public:
    explicit Mover(const MachineState& start) : printer_(start) {}

    const MachineState& state() const {
        return printer_.state();
    }

    void add(const std::string& command) {
        script_.push_back(command);
        printer_.run(gcode::Command(command));
    }

    void retractTo(double depth) {
        const double feed = state().retracted.at(state().tool) - depth;
        if (std::abs(feed) >= kFinestStep) {
            useMillimetres();
            add("M83");
            add(fmt::format("G1 E{} {}", decimal(feed), kFilamentFeed));
        }
    }

    /// As the job last did, by moves or by the firmware.
    void retractLike(const MachineState& job) {
        if (job.usesFirmwareRetraction) {
            retractByFirmware(true);
        } else {
            retractTo(std::max(std::min(job.lastRetraction, kLongestRetraction),
                               state().retracted.at(state().tool)));
        }
    }

    void retractByFirmware(bool retracted) {
        if (state().firmwareRetracted != retracted) {
            add(retracted ? "G10" : "G11");
        }
    }

    /// Takes `axes` to where `wanted` has them. An axis whose place the file has never named can
    /// only be moved by the step that the file has made.
    void goTo(const MachineState& wanted, std::string_view axes, std::string_view feed) {
        const Vec3 step = wanted.machinePosition() - state().machinePosition();
        std::string places;
        std::string steps;
        for (const char letter : axes) {
            const auto axis = static_cast<std::size_t>(letter - 'X');
            const auto coordinate = kCoordinates.at(axis);
            const bool differs = std::abs(step.*coordinate) >= kFinestStep;
            if (wanted.located.at(axis) && (differs || !state().located.at(axis))) {
                places +=
                    fmt::format("{}{} ", letter, decimal((state().position + step).*coordinate));
            } else if (differs) {
                steps += fmt::format("{}{} ", letter, decimal(step.*coordinate));
            }
        }
        move(places, false, feed);
        move(steps, true, feed);
    }

    /// `z` is in the machine's coordinates.
    void riseTo(MachineState wanted, double z) {
        wanted.position.z = std::max(state().machinePosition().z, z) + wanted.shift.z;
        goTo(wanted, "Z", kLiftFeed);
    }

    void useMillimetres() {
        if (state().inches) {
            add("G21");
        }
    }

    Script finish(const MachineState& wanted) {
        if (!script_.empty()) {
            restoreModes(script_, wanted);
        }
        return std::move(script_);
    }

private:
    void move(const std::string& words, bool relative, std::string_view feed) {
        if (words.empty()) {
            return;
        }
        useMillimetres();
        if (state().relativeMoves != relative) {
            add(relative ? "G91" : "G90");
        }
        add(fmt::format("G1 {}{}", words, feed));
    }

    gcode::Interpreter printer_;
    Script script_;
};

}  // namespace

Script guardScript() {
    // With S0, moves would no longer restart the timer of M85 before Marlin 2.1.1.
    return {kArmShutdown, "M84 S604800"};
}

Script unguardScript() {
    // Stock Marlin's own time until it releases idle motors.
    return {"M85 S0", "M84 S120"};
}

Script nozzlesOffScript(const MachineState& state, const Temperatures& temperatures) {
    Script script{"M104 S0"};
    for (std::size_t tool = 0; tool < gcode::kMaxTools; ++tool) {
        const bool oneOfSeveral = temperatures.toolCount() > 1 && tool < temperatures.toolCount();
        if (oneOfSeveral || (tool != state.tool && state.nozzleTargets.at(tool) > 0)) {
            script.push_back(fmt::format("M104 T{} S0", tool));
        }
    }
    return script;
}

Script bedOffScript(const MachineState& state, const Temperatures& temperatures) {
    Script script{"M140 S0"};
    if (state.chamberTarget > 0 || temperatures.chamber.target > 0) {
        script.emplace_back("M141 S0");
    }
    return script;
}

Script parkScript(const MachineState& state, const MachineLimits& machine) {
    Script script;
    if (state.inches) {
        script.emplace_back("G21");
    }
    moveFilament(script, state, -1);
    if (state.isLocated()) {
        const Vec3 corner{kParkInset, machine.bed.y - kParkInset, clearHeight(state, machine)};
        const Vec3 park = corner + state.shift;
        script.emplace_back("G90");
        script.push_back(fmt::format("G1 Z{} {}", decimal(park.z), kLiftFeed));
        Turner turner(script, state, machine.head);
        turner.standUpright();
        turner.forgetTurns();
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
                tool == current.tool ? "" : fmt::format(" T{}", tool));
    }
    append(script, waits);
    if (wanted.temperatureUnit != 'C') {
        script.push_back(fmt::format("M149 {}", wanted.temperatureUnit));
    }
    return script;
}

Script returnScript(const MachineState& wanted, const MachineState& current,
                    const MachineLimits& machine) {
    Script script;
    if (current.inches) {
        script.emplace_back("G21");
    }
    if (current.tool != wanted.tool) {
        script.push_back(fmt::format("T{}", wanted.tool));
    }
    restorePosition(script, wanted, current, machine);
    restoreExtrusion(script, wanted, current);
    return script;
}

Script recoveryScript(const MachineState& wanted, const MachineState& current, double nozzleZ,
                      const MachineLimits& machine) {
    // The nozzle may be stuck in the part, so nothing moves until it is hot. Every heater is
    // awaited, because none can be trusted to have kept its target.
    MachineState cold;
    cold.tool = current.tool;
    cold.temperatureUnit = current.temperatureUnit;
    Script script = reheatScript(wanted, cold);
    append(script, {"G21", "G90", "G92 Z" + decimal(nozzleZ)});

    // The part may be taller than the layer to go on from.
    MachineState hovering = wanted;
    hovering.highestPlastic = std::max(wanted.highestPlastic, nozzleZ);
    moveFilament(script, hovering, -1);
    script.push_back(fmt::format("G1 Z{} {}", decimal(clearHeight(hovering, machine)), kLiftFeed));
    // R0 keeps Marlin from lifting Z once more.
    script.emplace_back("G28 X Y R0");
    if (wanted.levelling) {
        script.emplace_back("M420 S1");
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
    restoreExtrusion(script, hovering, cold);
    return script;
}

Script standOffScript(const MachineState& wanted, const MachineState& current) {
    Mover mover(current);
    mover.retractTo(std::max(wanted.retracted.at(wanted.tool), current.retracted.at(current.tool)));
    mover.retractByFirmware(wanted.firmwareRetracted || current.firmwareRetracted);
    mover.riseTo(wanted, wanted.machinePosition().z);
    return mover.finish(wanted);
}

Script hoverScript(const MachineState& wanted, const MachineState& current) {
    Mover mover(current);
    mover.retractLike(wanted);
    mover.riseTo(wanted, wanted.machinePosition().z + kHover);
    return mover.finish(wanted);
}

Script rejoinScript(const MachineState& wanted, const MachineState& current, double ceiling) {
    Mover mover(current);
    mover.useMillimetres();
    if (wanted.machinePosition() != current.machinePosition() ||
        wanted.located != current.located) {
        mover.retractLike(wanted);
        mover.riseTo(wanted, ceiling);
        mover.goTo(wanted, "XY", kCrossingFeed);
        mover.goTo(wanted, "Z", kLiftFeed);
    }
    mover.retractByFirmware(wanted.firmwareRetracted);
    mover.retractTo(wanted.retracted.at(wanted.tool));
    if (wanted.shift != current.shift) {
        mover.add(declare(wanted.position));
    }
    mover.add("G92 E" + decimal(wanted.extruderPosition));
    return mover.finish(wanted);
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
    append(wrapped, script);
    if (state.temperatureUnit != 'C') {
        wrapped.push_back(fmt::format("M149 {}", state.temperatureUnit));
    }
    if (moves) {
        restoreModes(wrapped, state);
    }
    return wrapped;
}

}  // namespace spinneret::serial
