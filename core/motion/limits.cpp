#include "core/motion/limits.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::motion {
namespace {

using gcode::Command;

constexpr std::string_view kAxisLetters = "XYZE";
// No printer comes near these. They keep the model's arithmetic finite.
constexpr double kSmallest = 1e-3;
constexpr double kLargest = 1e6;

void takePositive(const Command& command, char letter, double& setting, double unit = 1) {
    if (const auto value = command.value(letter); value > 0) {
        setting = std::clamp(*value * unit, kSmallest, kLargest);
    }
}

void takeOrZero(const Command& command, char letter, double& setting, double unit = 1) {
    if (const auto value = command.value(letter); value >= 0) {
        setting = std::min(*value * unit, kLargest);
    }
}

void takeAxes(const Command& command, Axes& axes) {
    // The first extruder stands for all.
    const std::size_t count = command.value('T').value_or(0) == 0 ? axes.size() : kE;
    for (std::size_t axis = 0; axis < count; ++axis) {
        takePositive(command, kAxisLetters[axis], axes.at(axis));
    }
}

std::string decimal(double value) {
    return text::formatDecimal(value, 4);
}

std::string words(const Axes& axes) {
    return fmt::format("X{} Y{} Z{} E{}", decimal(axes[0]), decimal(axes[1]), decimal(axes[2]),
                       decimal(axes[kE]));
}

/// Drops what the firmware or a terminal has put before the command, such as `Recv: echo:`.
std::string_view fromCommand(std::string_view line) {
    for (std::size_t at = 0; at + 1 < line.size() && line[at] != ';'; ++at) {
        if (text::toUpper(line[at]) == 'M' && text::isDigit(line[at + 1])) {
            return line.substr(at);
        }
    }
    return {};
}

}  // namespace

bool Limits::apply(const Command& command) {
    switch (command.letter() == 'M' ? command.number() : 0) {
        case 92:
            takeAxes(command, stepsPerMm);
            return true;
        case 201:
            takeAxes(command, topAcceleration);
            return true;
        case 203:
            takeAxes(command, topSpeed);
            for (std::size_t axis = 0; axis < topTurnSpeed.size(); ++axis) {
                takePositive(command, kRotaryLetters[axis], topTurnSpeed.at(axis));
            }
            return true;
        case 204:
            takePositive(command, 'S', printAcceleration);
            takePositive(command, 'S', travelAcceleration);
            takePositive(command, 'P', printAcceleration);
            takePositive(command, 'R', retractAcceleration);
            takePositive(command, 'T', travelAcceleration);
            return true;
        case 205:
            takeOrZero(command, 'B', shortestSegmentSeconds, 1e-6);
            takeOrZero(command, 'S', leastPrintSpeed);
            takeOrZero(command, 'T', leastTravelSpeed);
            for (std::size_t axis = 0; axis < jerk.size(); ++axis) {
                takeOrZero(command, kAxisLetters[axis], jerk.at(axis));
            }
            // Marlin refuses any other.
            if (command.value('J') >= 0.01 && command.value('J') <= 0.3) {
                junctionDeviation = *command.value('J');
            }
            return true;
        case 207:
            takeOrZero(command, 'S', retractLength);
            takePositive(command, 'F', retractSpeed, 1.0 / 60);
            takeOrZero(command, 'Z', retractLift);
            return true;
        case 208:
            takeOrZero(command, 'S', recoverExtra);
            takePositive(command, 'F', recoverSpeed, 1.0 / 60);
            return true;
        case 900:
            takeOrZero(command, 'K', advanceSeconds);
            return true;
        default:
            return false;
    }
}

bool Limits::readReport(std::string_view line) {
    std::string cleaned;
    if (gcode::cleanLine(fromCommand(line), cleaned) != gcode::LineKind::Command) {
        return false;
    }
    const Command command(cleaned);
    if (!apply(command)) {
        return false;
    }
    if (command.is('M', 205) && (command.value('J') || command.value('X'))) {
        classicJerk = !command.value('J');
    }
    // M503 prints two decimals, which hides the stock value.
    if (command.is('M', 205) && command.value('J') == 0.01) {
        junctionDeviation = Limits{}.junctionDeviation;
    }
    linearAdvance = linearAdvance || command.is('M', 900);
    firmwareRetraction = firmwareRetraction || command.is('M', 207);
    return true;
}

std::string Limits::report() const {
    std::string text = fmt::format(
        "M92 {}\nM203 {}\nM201 {}\nM204 P{} R{} T{}\nM205 B{} S{} T{} {}\n", words(stepsPerMm),
        words(topSpeed), words(topAcceleration), decimal(printAcceleration),
        decimal(retractAcceleration), decimal(travelAcceleration),
        decimal(shortestSegmentSeconds * 1e6), decimal(leastPrintSpeed), decimal(leastTravelSpeed),
        classicJerk ? words(jerk) : "J" + decimal(junctionDeviation));
    for (std::size_t axis = 0; axis < topTurnSpeed.size(); ++axis) {
        if (topTurnSpeed.at(axis) > 0) {
            text +=
                fmt::format("M203 {}{}\n", kRotaryLetters[axis], decimal(topTurnSpeed.at(axis)));
        }
    }
    if (firmwareRetraction) {
        text += fmt::format("M207 S{} F{} Z{}\nM208 S{} F{}\n", decimal(retractLength),
                            decimal(retractSpeed * 60), decimal(retractLift), decimal(recoverExtra),
                            decimal(recoverSpeed * 60));
    }
    if (linearAdvance) {
        text += fmt::format("M900 K{}\n", decimal(advanceSeconds));
    }
    return text;
}

Limits readLimits(std::string_view report, std::string_view name) {
    Limits limits;
    bool found = false;
    for (const std::string_view line : text::split(report, "\r\n")) {
        found = limits.readReport(line) || found;
    }
    if (!found) {
        throw InputError(fmt::format(
            "{} holds no M92, M201, M203, M204 or M205. Save the printer's answer to M503 in it.",
            name));
    }
    return limits;
}

}  // namespace spinneret::motion
