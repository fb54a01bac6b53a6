#include "core/toolpath/cold_nozzle_warning.h"

#include <fmt/core.h>

#include "core/gcode/cold_extrusion.h"

namespace spinneret::toolpath {

void warnOfColdNozzle(const EmitterOptions& machine, const Scripts& scripts, Warnings& warnings) {
    if (scripts.start && gcode::readStartCode(*scripts.start).extrudesCold) {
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
