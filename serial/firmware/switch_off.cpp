#include "serial/firmware/switch_off.h"

#include <fmt/core.h>

#include <limits>

#include "serial/firmware/commands.h"

namespace spinneret::serial {

void ActiveOutputs::include(const gcode::MachineState& state) {
    beam = beam || state.beam.isOn();
    inlineBeam = inlineBeam || state.beam.isInline;
    coolant = coolant || state.coolant;
    otherFans |= state.otherFans;
}

Script guardScript(const ActiveOutputs& activeOutputs, const Profile& profile) {
    if (profile.hasShutdown) {
        return {kArmShutdown, kHoldMotors};
    }
    return activeOutputs.shutdownArmed ? Script{kDisarmShutdown, kHoldMotors} : Script{kHoldMotors};
}

Script unguardScript(const ActiveOutputs& activeOutputs, const Profile& profile) {
    Script script;
    if (profile.hasShutdown || activeOutputs.shutdownArmed) {
        script.emplace_back(kDisarmShutdown);
    }
    script.emplace_back(profile.releaseMotors);
    if (activeOutputs.softEndstopsLifted) {
        script.emplace_back(kRestoreSoftEndstops);
    }
    return script;
}

Script cutterOffScript(const ActiveOutputs& activeOutputs) {
    Script script;
    if (activeOutputs.beam) {
        script.emplace_back(activeOutputs.inlineBeam ? "M5 I" : "M5");
    }
    if (activeOutputs.coolant) {
        script.emplace_back("M9");
    }
    return script;
}

Script fansOffScript(const ActiveOutputs& activeOutputs) {
    Script script{"M107"};
    for (int fan = 1; fan < std::numeric_limits<std::uint8_t>::digits; ++fan) {
        if ((activeOutputs.otherFans >> fan & 1) != 0) {
            script.push_back(fmt::format("M107 P{}", fan));
        }
    }
    return script;
}

Script nozzlesOffScript(const gcode::MachineState& state, std::size_t count) {
    Script script{"M104 S0"};
    for (std::size_t tool = 0; tool < gcode::kMaxTools; ++tool) {
        const bool oneOfSeveral = count > 1 && tool < count;
        if (oneOfSeveral || (tool != state.nozzle() && state.nozzleTargets.at(tool) > 0)) {
            script.push_back(fmt::format("M104 T{} S0", tool));
        }
    }
    return script;
}

Script bedOffScript(const gcode::MachineState& state, const Temperatures& temperatures) {
    Script script{"M140 S0"};
    if (state.chamberTarget > 0 || temperatures.chamber.target > 0) {
        script.emplace_back("M141 S0");
    }
    return script;
}

Script uncheckedOffScript(const ActiveOutputs& activeOutputs) {
    Script script{"M104 S0", "M140 S0"};
    append(script, cutterOffScript(activeOutputs));
    return script;
}

}  // namespace spinneret::serial
