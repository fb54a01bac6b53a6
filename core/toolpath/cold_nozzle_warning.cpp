#include "core/toolpath/cold_nozzle_warning.h"

#include <fmt/core.h>

#include "core/gcode/interpreter.h"
#include "core/text/strings.h"

namespace spinneret::toolpath {
namespace {

bool extrudesBeforeHeating(std::string_view code) {
    gcode::Interpreter printer;
    std::string command;
    for (const std::string_view line : text::split(code, "\r\n")) {
        if (gcode::cleanLine(line, command) != gcode::LineKind::Command) {
            continue;
        }
        const gcode::Effect effect = printer.run(gcode::Command(command));
        if (const auto& heat = effect.heat; heat && heat->heater == gcode::Heater::Nozzle &&
                                            heat->waits && heat->celsius >= kColdestExtrusion) {
            return false;
        }
        if (effect.move && effect.move->filament > 0) {
            return true;
        }
    }
    return false;
}

}  // namespace

void warnOfColdNozzle(const EmitterOptions& machine, const Scripts& scripts, Warnings& warnings) {
    if (scripts.start && extrudesBeforeHeating(*scripts.start)) {
        warnings.emplace_back(
            "The start code pushes filament, and the nozzle is heated only after it. Put an M109 "
            "before its purge line.");
    }
    for (const auto& [number, tool] : machine.tools) {
        if (tool.temperature < kColdestExtrusion) {
            warnings.push_back(fmt::format(
                "The nozzle prints at {:g} °C. Stock Marlin feeds no filament below {:g} °C.",
                tool.temperature, kColdestExtrusion));
            break;
        }
    }
}

}  // namespace spinneret::toolpath
