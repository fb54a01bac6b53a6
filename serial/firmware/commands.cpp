#include "serial/firmware/commands.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/gcode/pause.h"
#include "core/motion/limits.h"
#include "core/text/numbers.h"

namespace spinneret::serial {

std::string dwellCommand(double seconds) {
    return fmt::format("G4 P{}", std::lround(seconds * 1000));
}

std::string babystepCommand(double z) {
    return "M290 Z" + text::formatDecimal(z);
}

std::string answerCommand(std::size_t choice) {
    return fmt::format("M876 S{}", choice);
}

std::string withoutWait(const gcode::Command& waiting) {
    const auto target = waiting.value('S') ? waiting.value('S') : waiting.value('R');
    const char* other = waiting.is('M', 190) ? "M140" : "M141";
    std::string command = waiting.is('M', 109) ? "M104" : other;
    if (const auto tool = waiting.value('T')) {
        command += " T" + text::formatDecimal(*tool);
    }
    return command + " S" + text::formatDecimal(target.value_or(0));
}

Blocker blockerOf(const gcode::Command& command, const gcode::Effect& effect) {
    if (effect.heat && effect.heat->waits) {
        return Blocker::Heat;
    }
    // Prusa's Tx and T? ask which filament to load.
    if (gcode::pauseIn(command) != gcode::Pause::None || command.is('T', -1)) {
        return Blocker::Person;
    }
    return command.is('M', 226) ? Blocker::Pin : Blocker::Nothing;
}

bool actsEarly(const gcode::Command& command) {
    return command.is('M', 108) || command.is('M', 410) || command.is('M', 876);
}

bool resumesFromPark(const gcode::Command& command) {
    return command.is('M', 602);
}

bool tunesHeater(const gcode::Command& command) {
    return command.is('M', 303);
}

bool cutsPower(const gcode::Command& command) {
    return command.is('M', 81);
}

bool setsMotorTimeout(const gcode::Command& command) {
    return (command.is('M', 84) || command.is('M', 18)) && command.has('S');
}

bool changesLimits(const gcode::Command& command) {
    return motion::Limits().apply(command) || command.is('M', 501) || command.is('M', 502);
}

bool setsSpeedFactor(const gcode::Command& command) {
    return command.is('M', 220);
}

bool showsProgress(const gcode::Command& command) {
    return command.is('M', 73);
}

bool selectsInches(const gcode::Command& command) {
    return command.is('G', 20);
}

bool setsTemperatureUnit(const gcode::Command& command) {
    return command.is('M', 149);
}

bool isLinearMove(const gcode::Command& command) {
    return command.is('G', 0) || command.is('G', 1);
}

bool isArc(const gcode::Command& command) {
    return command.is('G', 2) || command.is('G', 3);
}

bool homes(const gcode::Command& command) {
    return command.is('G', 28);
}

bool setsPosition(const gcode::Command& command) {
    return command.is('G', 92);
}

bool isFirmwareRetraction(const gcode::Command& command) {
    return command.is('G', 10) || command.is('G', 11);
}

bool probesBed(const gcode::Command& command) {
    return command.is('G', 29) || command.is('G', 34) || command.is('G', 80);
}

bool startsFromHeadPosition(const gcode::Command& command) {
    constexpr std::array kAnywhere{4, 10, 17, 20, 21, 28, 90, 91, 92};
    return command.letter() == 'G' &&
           std::ranges::find(kAnywhere, command.number()) == kAnywhere.end();
}

bool maySetHeat(std::string_view command) {
    return command.starts_with("M1");
}

bool isPoll(std::string_view command) {
    return command.starts_with(kAskTemperatures) || command == kAskCard || command == kAskCardFile;
}

bool isHousekeeping(std::string_view command) {
    return isPoll(command) || command == kArmShutdown || command == kPutOffShutdown ||
           command == kDoNothing || command == dwellCommand(1) || command.starts_with("M73 ") ||
           command == "M79";
}

}  // namespace spinneret::serial
