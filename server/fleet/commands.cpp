#include "server/fleet/commands.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/gcode/interpreter.h"
#include "core/text/strings.h"

namespace spinneret::fleet {
namespace {

constexpr std::size_t kMostCommands = 1000;

[[noreturn]] void refuse(std::size_t index, std::string_view line, std::string_view reason) {
    throw InputError(
        fmt::format("Command {}, {}, {}. Nothing was sent.", index + 1, text::quote(line), reason));
}

}  // namespace

serial::Script checkCommands(const std::vector<std::string>& lines, const MachineLimits& machine) {
    if (lines.size() > kMostCommands) {
        throw LimitError(fmt::format(
            "The limit is {} commands at a time. Upload more than that as a job.", kMostCommands));
    }
    serial::Script commands;
    for (std::size_t index = 0; index < lines.size(); ++index) {
        const std::string_view line = text::trim(lines[index]);
        if (line.find_first_of("\r\n") != std::string_view::npos) {
            refuse(index, line, "holds a line break; give each command as its own item");
        }
        std::string command;
        const gcode::LineKind kind = gcode::cleanLine(line, command);
        if (kind == gcode::LineKind::Foreign) {
            refuse(index, line, "is no G, M or T command");
        }
        if (kind == gcode::LineKind::TooLong) {
            refuse(index, line,
                   fmt::format("is longer than {} characters", gcode::kLongestCommand));
        }
        if (kind == gcode::LineKind::Nothing) {
            continue;
        }
        // Read as °C, whatever M149 has said: the same number in °F or K is cooler.
        const auto heat = gcode::Interpreter().run(gcode::Command(command)).heat;
        const bool nozzle = heat && heat->heater == gcode::Heater::Nozzle;
        const double limit = nozzle ? machine.maxNozzleTemp : machine.maxBedTemp;
        if (heat && heat->celsius > limit) {
            refuse(index, line, fmt::format("is above the printer's limit of {:g} °C", limit));
        }
        commands.push_back(std::move(command));
    }
    return commands;
}

}  // namespace spinneret::fleet
