#include "serial/firmware/controls.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/gcode/interpreter.h"
#include "core/text/numbers.h"
#include "core/text/strings.h"

namespace spinneret::serial {
namespace {

using text::formatDecimal;

constexpr std::size_t kMostCommands = 1000;

struct Spelling {
    Script operator()(const control::Jog& jog) const {
        std::string move = "G1";
        for (const auto& [letter, distance] :
             {std::pair{'X', jog.by.x}, {'Y', jog.by.y}, {'Z', jog.by.z}}) {
            move += distance == 0 ? "" : fmt::format(" {}{}", letter, formatDecimal(distance));
        }
        return {"G91", move + " F" + formatDecimal(jog.speed * 60)};
    }

    Script operator()(const control::Travel& travel) const {
        std::string move = "G0";
        for (std::size_t axis = 0; axis < travel.axes.size(); ++axis) {
            if (const auto& value = travel.axes.at(axis)) {
                move += fmt::format(" {}{}", "XYZ"[axis], formatDecimal(*value));
            }
        }
        return {travel.isAbsolute ? "G90" : "G91", move + " F" + formatDecimal(travel.speed * 60)};
    }

    Script operator()(const control::Home& home) const {
        std::string command = "G28";
        for (const char axis : home.axes) {
            command += fmt::format(" {}", axis);
        }
        return {command};
    }

    Script operator()(const control::Extrude& extrude) const {
        return {"M83", fmt::format("G1 E{} F{}", formatDecimal(extrude.length),
                                   formatDecimal(extrude.speed * 60))};
    }

    Script operator()(const control::SetTemperature& heat) const {
        const std::string& heater = heat.heater;
        if (heater == "bed" || heater == "chamber") {
            return {fmt::format("{} S{}", heater == "bed" ? "M140" : "M141",
                                formatDecimal(heat.celsius))};
        }
        if (heater.size() != 5 || !heater.starts_with("tool") || !text::isDigit(heater.back())) {
            throw InputError(fmt::format("There is no heater {}.", text::quote(heater)));
        }
        return {fmt::format("M104 T{} S{}", heater.back(), formatDecimal(heat.celsius))};
    }

    Script operator()(const control::SetFan& fan) const {
        return {fan.speed > 0 ? "M106 S" + formatDecimal(fan.speed, 0) : "M107"};
    }

    Script operator()(const control::SetSpeedFactor& factor) const {
        return {"M220 S" + formatDecimal(factor.percent, 0)};
    }

    Script operator()(const control::SetFlowFactor& factor) const {
        return {"M221 S" + formatDecimal(factor.percent, 0)};
    }

    Script operator()(const control::SelectTool& selection) const {
        return {fmt::format("T{}", selection.tool)};
    }
};

[[noreturn]] void refuseCommand(std::size_t index, std::string_view line, std::string_view reason) {
    throw InputError(fmt::format("Command {}, {}, {}.", index + 1, text::quote(line), reason));
}

}  // namespace

Script scriptFor(const Controls& controls) {
    Script script;
    for (const Control& control : controls) {
        append(script, std::visit(Spelling{}, control));
    }
    return script;
}

Script checkCommands(const std::vector<std::string>& lines, const MachineLimits& machine) {
    if (lines.size() > kMostCommands) {
        throw LimitError(fmt::format(
            "The limit is {} commands at a time. Upload more than that as a job.", kMostCommands));
    }
    Script commands;
    for (std::size_t index = 0; index < lines.size(); ++index) {
        const std::string_view line = text::trim(lines[index]);
        if (line.find_first_of("\r\n") != std::string_view::npos) {
            refuseCommand(index, line, "holds a line break; give each command as its own item");
        }
        std::string command;
        const gcode::LineKind kind = gcode::cleanLine(line, command);
        if (kind == gcode::LineKind::Foreign) {
            refuseCommand(index, line, "is no G, M or T command");
        }
        if (kind == gcode::LineKind::TooLong) {
            refuseCommand(index, line,
                          fmt::format("is longer than {} characters", gcode::kLongestCommand));
        }
        if (kind == gcode::LineKind::Nothing) {
            continue;
        }
        // Read as °C, whatever M149 has said: the same number in °F or K is cooler.
        const auto heat = gcode::Interpreter().run(gcode::Command(command)).heat;
        if (heat && heat->peak > heat->limitOn(machine)) {
            refuseCommand(
                index, line,
                fmt::format("is above the printer's limit of {:g} °C", heat->limitOn(machine)));
        }
        commands.push_back(std::move(command));
    }
    return commands;
}

Consequences consequencesOf(const Script& commands) {
    Consequences found{.onlyAnswers = !commands.empty()};
    for (const std::string& line : commands) {
        const gcode::Command command(line);
        const bool homes = command.is('G', 28);
        found.moves |= homes || command.letter() == 'T' || gcode::Interpreter().run(command).move;
        found.homesZ |= homes && command.has('Z');
        found.stopsInEmergency |= command.is('M', 112);
        found.onlyAnswers &= command.is('M', 108) || command.is('M', 876) || command.is('M', 602);
    }
    return found;
}

}  // namespace spinneret::serial
