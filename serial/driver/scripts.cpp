#include "serial/driver/scripts.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/text/numbers.h"

namespace spinneret::serial {
namespace {

using gcode::MachineState;

constexpr double kRetraction = 2;
constexpr double kLift = 5;
constexpr double kParkInset = 10;
/// Marlin refuses to move filament below this, in °C.
constexpr double kColdestExtrusion = 170;
constexpr std::string_view kFilamentFeed = "F1800";
constexpr std::string_view kLiftFeed = "F600";
constexpr std::string_view kTravelFeed = "F3000";

std::string decimal(double value) {
    return text::formatDecimal(value, 5);
}

bool retractsToPark(const MachineState& state) {
    return state.highestPlastic > 0 && state.nozzleTargets.at(state.tool) >= kColdestExtrusion;
}

/// A height in the machine's coordinates that clears everything printed so far.
double clearHeight(const MachineState& state, const MachineLimits& machine) {
    const double z = state.position.z - state.shift.z;
    return std::max(z, std::min(std::max(z, state.highestPlastic) + kLift, machine.bed.z));
}

void restoreHeat(Script& script, const MachineState& wanted, const MachineState& current) {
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
                tool == wanted.tool ? "" : fmt::format(" T{}", tool));
    }
    script.insert(script.end(), waits.begin(), waits.end());
    if (wanted.temperatureUnit != 'C') {
        script.push_back(fmt::format("M149 {}", wanted.temperatureUnit));
    }
}

void restorePosition(Script& script, const MachineState& wanted, const MachineState& current,
                     const MachineLimits& machine) {
    const Vec3 target = wanted.position - wanted.shift + current.shift;
    if (wanted.isLocated()) {
        const double clearZ = clearHeight(wanted, machine) + current.shift.z;
        script.emplace_back("G90");
        script.push_back(fmt::format("G1 Z{} {}", decimal(clearZ), kLiftFeed));
        script.push_back(
            fmt::format("G1 X{} Y{} {}", decimal(target.x), decimal(target.y), kTravelFeed));
        script.push_back(fmt::format("G1 Z{} {}", decimal(target.z), kLiftFeed));
    } else if (target != current.position) {
        const Vec3 back = target - current.position;
        script.emplace_back("G91");
        script.push_back(
            fmt::format("G1 X{} Y{} {}", decimal(back.x), decimal(back.y), kTravelFeed));
        script.push_back(fmt::format("G1 Z{} {}", decimal(back.z), kLiftFeed));
    }
    if (wanted.shift != current.shift) {
        script.push_back(fmt::format("G92 X{} Y{} Z{}", decimal(wanted.position.x),
                                     decimal(wanted.position.y), decimal(wanted.position.z)));
    }
}

}  // namespace

Script coolDownScript(const MachineState& state, const Temperatures& temperatures) {
    Script script{"M104 S0"};
    for (std::size_t tool = 0; tool < gcode::kMaxTools; ++tool) {
        const bool oneOfSeveral = temperatures.toolCount() > 1 && tool < temperatures.toolCount();
        if (oneOfSeveral || (tool != state.tool && state.nozzleTargets.at(tool) > 0)) {
            script.push_back(fmt::format("M104 T{} S0", tool));
        }
    }
    script.emplace_back("M140 S0");
    if (state.chamberTarget > 0 || temperatures.chamber.target > 0) {
        script.emplace_back("M141 S0");
    }
    script.emplace_back("M107");
    return script;
}

Script parkScript(const MachineState& state, const MachineLimits& machine) {
    Script script;
    if (state.inches) {
        script.emplace_back("G21");
    }
    if (retractsToPark(state)) {
        script.emplace_back("M83");
        script.push_back(fmt::format("G1 E{} {}", decimal(-kRetraction), kFilamentFeed));
    }
    if (state.isLocated()) {
        const Vec3 corner{kParkInset, machine.bed.y - kParkInset, clearHeight(state, machine)};
        const Vec3 park = corner + state.shift;
        script.emplace_back("G90");
        script.push_back(fmt::format("G1 Z{} {}", decimal(park.z), kLiftFeed));
        script.push_back(
            fmt::format("G1 X{} Y{} {}", decimal(park.x), decimal(park.y), kTravelFeed));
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
    restoreHeat(script, wanted, current);
    restorePosition(script, wanted, current, machine);
    if (retractsToPark(wanted)) {
        script.emplace_back("M83");
        script.push_back(fmt::format("G1 E{} {}", decimal(kRetraction), kFilamentFeed));
    }
    script.push_back("G92 E" + decimal(wanted.extruderPosition));
    script.push_back("G1 F" + decimal(wanted.mmPerMinute));
    if (current.fan != wanted.fan) {
        script.push_back("M106 S" + decimal(wanted.fan));
    }
    script.emplace_back(wanted.relativeMoves ? "G91" : "G90");
    script.emplace_back(wanted.relativeExtrusion ? "M83" : "M82");
    if (wanted.inches) {
        script.emplace_back("G20");
    }
    return script;
}

}  // namespace spinneret::serial
