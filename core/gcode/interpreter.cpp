#include "core/gcode/interpreter.h"

#include <algorithm>
#include <utility>

namespace spinneret::gcode {
namespace {

constexpr double kThinnestFilament = 0.1;

struct Axis {
    char letter;
    std::size_t index;
    double Vec3::*coordinate;
};

constexpr std::array kAxes{Axis{'X', 0, &Vec3::x}, Axis{'Y', 1, &Vec3::y}, Axis{'Z', 2, &Vec3::z}};

double toCelsius(double value, char unit) {
    if (unit == 'F') {
        value = (value - 32) / 1.8;
    } else if (unit == 'K') {
        value -= 273.15;
    }
    return std::max(value, 0.0);
}

std::uint8_t toolIndex(double number) {
    return static_cast<std::uint8_t>(std::clamp(number, 0.0, kMaxTools - 1.0));
}

}  // namespace

void MachineState::setExtruderRule(ExtruderRule rule) {
    extruderRule = rule;
    if (rule == ExtruderRule::FollowsAxes) {
        relativeExtrusion = axesSetLast ? relativeMoves : extruderSetRelative;
    } else {
        relativeExtrusion =
            extruderSetRelative || (relativeMoves && rule == ExtruderRule::RelativeIfEither);
    }
}

Effect Interpreter::run(const Command& command) {
    if (command.letter() == 'G') {
        return runG(command);
    }
    if (command.letter() == 'M') {
        return runM(command);
    }
    // Marlin refuses a tool that it does not have, such as Bambu's T1000.
    if (command.letter() == 'T' && command.number() >= 0 && command.number() < int{kMaxTools}) {
        state_.tool = toolIndex(command.number());
    }
    return {};
}

Effect Interpreter::runG(const Command& command) {
    switch (command.number()) {
        case 0:
        case 1:
        case 2:
        case 3:
        case 5:
            return move(command);
        case 4:
            return {{}, {}, waitSeconds(command)};
        case 10:
        case 11:
            return switchRetraction(command.number() == 10);
        case 20:
        case 21:
            state_.inches = command.number() == 20;
            break;
        case 28:
            home(command);
            break;
        case 29:
        case 80:
            state_.levelling = true;
            state_.located = {};
            break;
        case 12:
        case 26:
        case 27:
        case 30:
        case 33:
        case 34:
        case 35:
        case 38:
            state_.located = {};
            break;
        case 90:
        case 91:
            state_.relativeMoves = command.number() == 91;
            state_.axesSetLast = true;
            state_.setExtruderRule(state_.extruderRule);
            break;
        case 92:
            setPosition(command);
            break;
        default:
            break;
    }
    return {};
}

Effect Interpreter::runM(const Command& command) {
    switch (command.number()) {
        case 3:
        case 4:
        case 5:
            switchBeam(command);
            break;
        case 7:
        case 8:
        case 9:
            state_.coolant = command.number() != 9;
            break;
        case 82:
        case 83:
            state_.extruderSetRelative = command.number() == 83;
            state_.axesSetLast = false;
            state_.setExtruderRule(state_.extruderRule);
            break;
        case 104:
        case 109:
            return heat(command, Heater::Nozzle, command.number() == 109);
        case 140:
        case 190:
            return heat(command, Heater::Bed, command.number() == 190);
        case 141:
        case 191:
            return heat(command, Heater::Chamber, command.number() == 191);
        case 106:
        case 107:
            switchFan(command);
            break;
        case 149:
            for (const char unit : {'F', 'K', 'C'}) {
                if (command.has(unit)) {
                    state_.temperatureUnit = unit;
                }
            }
            break;
        case 200:
            setVolumetric(command);
            break;
        case 221:
            state_.flowFactor =
                std::clamp(command.value('S').value_or(state_.flowFactor * 100), 0.0, 999.0) / 100;
            break;
        case 220:
            setSpeedFactor(command);
            break;
        case 302:
            state_.coldestExtrusion = command.value('S').value_or(state_.coldestExtrusion);
            state_.extrudesCold = command.has('P') ? command.value('P') != 0 : state_.extrudesCold;
            break;
        case 303:
            return tune(command);
        case 420:
            state_.levelling = command.value('S') ? command.value('S') != 0 : state_.levelling;
            break;
        case 410:
            state_.located = {};
            break;
        default:
            break;
    }
    return {};
}

Effect Interpreter::move(const Command& command) {
    Move move;
    move.from = state_.machinePosition();
    for (const Axis& axis : kAxes) {
        if (const auto amount = length(command, axis.letter)) {
            double& coordinate = state_.position.*axis.coordinate;
            coordinate = state_.relativeMoves ? coordinate + *amount : *amount;
            state_.located[axis.index] = state_.located[axis.index] || !state_.relativeMoves;
        }
    }
    move.to = state_.machinePosition();
    if (command.hasAnyOf(kRotaryLetters)) {
        turnHead(command, move);
    }
    if (const auto amount = length(command, 'E')) {
        move.filament = state_.relativeExtrusion ? *amount : *amount - state_.extruderPosition;
        move.onlyPrimes = !command.has('X') && !command.has('Y') && command.number() <= 1 &&
                          move.filament <= state_.retracted[state_.tool];
        feedFilament(move.filament);
    }
    if (const auto feed = length(command, 'F'); feed && *feed > 0) {
        state_.mmPerMinute = *feed;
    }
    if (state_.beam.isInline && command.value('S')) {
        state_.beam.powerWord = 'S';
        state_.beam.power = *command.value('S');
    }

    if (command.number() == 2 || command.number() == 3) {
        const bool clockwise = command.number() == 2;
        const Vec3 offset{length(command, 'I').value_or(0), length(command, 'J').value_or(0), 0};
        if (const auto radius = length(command, 'R')) {
            move.arc = Arc::withRadius(move.from, move.to, *radius, clockwise);
        } else if (offset != Vec3{}) {
            move.arc = Arc(move.from, move.to, move.from + offset, clockwise);
        }
    }
    move.length = move.arc ? move.arc->length() : distance(move.from, move.to);
    if (move.extrudes()) {
        state_.highestExtrusion = std::max(state_.highestExtrusion, move.to.z);
    }
    const double travelled =
        move.length > 0 ? move.length : std::max(move.swing, std::abs(move.filament));
    return {move, {}, travelled / state_.mmPerMinute * 60};
}

void Interpreter::turnHead(const Command& command, Move& move) {
    for (std::size_t axis = 0; axis < kRotaryLetters.size(); ++axis) {
        if (const auto degrees = command.value(kRotaryLetters[axis])) {
            double& angle = state_.rotary.at(axis);
            const double turn = state_.relativeMoves ? *degrees : *degrees - angle;
            angle += turn;
            if (std::abs(turn) > move.swing) {
                move.swing = std::abs(turn);
                move.swungAxis = static_cast<std::uint8_t>(axis);
            }
        }
    }
}

void Interpreter::feedFilament(double amount) {
    state_.extruderPosition += amount;
    double& retracted = state_.retracted[state_.tool];
    retracted = std::max(retracted - amount, 0.0);
    if (amount < 0) {
        state_.lastRetraction = retracted;
    }
}

Effect Interpreter::switchRetraction(bool retracted) {
    state_.usesFirmwareRetraction = true;
    return {.switchesRetraction = std::exchange(state_.firmwareRetracted, retracted) != retracted};
}

void Interpreter::switchFan(const Command& command) {
    constexpr double kFans = 8;
    const double number = command.value('P').value_or(0);
    const double speed = command.number() == 106 ? command.value('S').value_or(255) : 0;
    if (number == 0) {
        state_.fan = std::clamp(speed, 0.0, 255.0);
    } else if (number >= 1 && number < kFans && speed > 0) {
        state_.otherFans |= static_cast<std::uint8_t>(1U << static_cast<unsigned>(number));
    }
}

void Interpreter::switchBeam(const Command& command) {
    Beam& beam = state_.beam;
    const bool turnsOn = command.number() != 5;
    if (turnsOn || beam.isOn()) {
        beam.code = static_cast<std::uint8_t>(command.number());
    }
    beam.isInline = command.has('I') ? turnsOn : beam.isInline;
    beam.powerWord = '\0';
    for (const char word : {'O', 'S'}) {
        if (const auto power = command.value(word)) {
            beam.powerWord = word;
            beam.power = *power;
        }
    }
}

void Interpreter::setSpeedFactor(const Command& command) {
    const double before = state_.speedFactor;
    if (command.has('R')) {
        state_.speedFactor = state_.savedSpeedFactor;
    }
    if (command.has('B')) {
        state_.savedSpeedFactor = before;
    }
    if (const auto percent = command.value('S')) {
        state_.speedFactor = std::max(*percent, 1.0) / 100;
    }
}

/// `M200 D1.75` makes E a volume. `D0` and `S0` make it a length again.
void Interpreter::setVolumetric(const Command& command) {
    const auto diameter = length(command, 'D');
    if (diameter == 0 || command.value('S') == 0) {
        state_.filamentPerE = 1;
    } else if (diameter >= kThinnestFilament) {
        state_.filamentPerE = 4 / (std::numbers::pi * *diameter * *diameter);
    }
}

Effect Interpreter::heat(const Command& command, Heater heater, bool waits) {
    const bool waitsToCool = waits && !command.value('S');
    const auto value = command.value(waitsToCool ? 'R' : 'S');
    const auto ceiling = heater == Heater::Nozzle ? command.value('B') : std::nullopt;
    if (!value && !ceiling) {
        return {};
    }
    const auto named = command.value('T');
    const std::size_t addressed = named ? toolIndex(*named) : state_.tool;
    const std::size_t tool = state_.sharesNozzle ? 0 : addressed;
    const double celsius =
        value ? toCelsius(*value, state_.temperatureUnit) : state_.nozzleTargets[tool];
    const double peak =
        std::max(celsius, ceiling ? toCelsius(*ceiling, state_.temperatureUnit) : 0);
    if (heater == Heater::Nozzle) {
        // Marlin heats a shared nozzle only for the active tool.
        if (!state_.sharesNozzle || addressed == state_.tool) {
            state_.nozzleTargets[tool] = celsius;
        }
    } else if (heater == Heater::Bed) {
        state_.bedTarget = celsius;
    } else {
        state_.chamberTarget = celsius;
    }
    return {{}, HeatRequest{heater, tool, celsius, waits, waitsToCool, peak}, 0};
}

/// PID tuning heats until it is done, and leaves no target behind. `E-1` is the bed.
Effect Interpreter::tune(const Command& command) const {
    const Heater heater = command.value('E').value_or(0) < 0 ? Heater::Bed : Heater::Nozzle;
    const double celsius = toCelsius(command.value('S').value_or(0), state_.temperatureUnit);
    return {{}, HeatRequest{heater, state_.tool, celsius, true, false, celsius}, 0};
}

void Interpreter::home(const Command& command) {
    // Stock Marlin homes all for a letter that it does not know, such as Prusa's `G28 W`.
    const bool all = !command.hasAnyOf("XYZ");
    for (std::size_t axis = 0; axis < kRotaryLetters.size(); ++axis) {
        if (all || command.has(kRotaryLetters[axis])) {
            state_.rotary.at(axis) = 0;
            state_.rotaryShift.at(axis) = 0;
        }
    }
    for (const Axis& axis : kAxes) {
        if (all || command.has(axis.letter)) {
            state_.position.*axis.coordinate = 0;
            state_.shift.*axis.coordinate = 0;
            state_.located[axis.index] = false;
        }
    }
}

void Interpreter::setPosition(const Command& command) {
    for (const Axis& axis : kAxes) {
        if (const auto value = length(command, axis.letter)) {
            state_.shift.*axis.coordinate += *value - state_.position.*axis.coordinate;
            state_.position.*axis.coordinate = *value;
            state_.located[axis.index] = true;
        }
    }
    for (std::size_t axis = 0; axis < kRotaryLetters.size(); ++axis) {
        if (const auto degrees = command.value(kRotaryLetters[axis])) {
            state_.rotaryShift.at(axis) +=
                *degrees - std::exchange(state_.rotary.at(axis), *degrees);
        }
    }
    if (const auto value = length(command, 'E')) {
        state_.extruderPosition = *value;
    }
}

std::optional<double> Interpreter::length(const Command& command, char letter) const {
    // Handing the optional on as it is would stall on its copy, for a tenth of an analysis.
    if (const auto value = command.value(letter)) {
        return state_.inches ? *value * kMmPerInch : *value;
    }
    return std::nullopt;
}

}  // namespace spinneret::gcode
