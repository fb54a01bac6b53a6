#include "server/fleet/commands.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/gcode/interpreter.h"
#include "core/text/strings.h"

namespace spinneret::fleet {
namespace {

constexpr std::size_t kMostCommands = 1000;
/// Few enough that an end script and an ejection script fit in the journal together.
constexpr std::size_t kMostScriptLines = 150;

[[noreturn]] void refuse(std::size_t index, std::string_view line, std::string_view reason) {
    throw InputError(fmt::format("Command {}, {}, {}.", index + 1, text::quote(line), reason));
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
        if (heat && heat->peak > heat->limitOn(machine)) {
            refuse(index, line,
                   fmt::format("is above the printer's limit of {:g} °C", heat->limitOn(machine)));
        }
        commands.push_back(std::move(command));
    }
    return commands;
}

void checkScripts(const store::PrinterSettings& settings) {
    for (const auto& [name, script] : settings.scripts) {
        const auto lines = text::split(script, "\r\n");
        try {
            if (checkCommands({lines.begin(), lines.end()}, settings.machine).size() >
                kMostScriptLines) {
                throw InputError(fmt::format("The limit is {} commands.", kMostScriptLines));
            }
        } catch (const InputError& error) {
            throw InputError(fmt::format("In the {} script: {}", name, error.what()));
        }
    }
}

serial::SessionSettings sessionSettingsFor(const store::PrinterSettings& settings) {
    serial::SessionSettings driver{settings.machine, settings.sending, settings.timeouts};
    driver.dialect = settings.dialect;
    for (const auto& [name, script] : settings.scripts) {
        const auto hook = serial::kScriptHookNames.find(name);
        std::string command;
        for (const std::string_view line : text::split(script, "\r\n")) {
            if (hook && gcode::cleanLine(line, command) == gcode::LineKind::Command) {
                driver.scripts.at(static_cast<std::size_t>(*hook)).push_back(command);
            }
        }
    }
    return driver;
}

}  // namespace spinneret::fleet
