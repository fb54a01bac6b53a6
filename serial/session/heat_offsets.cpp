#include "serial/session/heat_offsets.h"

#include <algorithm>

#include "core/text/numbers.h"
#include "serial/firmware/commands.h"

namespace spinneret::serial {

const double* HeatOffsets::find(const std::string& heater) const {
    const auto found = byHeater.find(heater);
    return found == byHeater.end() ? nullptr : &found->second;
}

void HeatOffsets::apply(std::string& command, const gcode::MachineState& state,
                        const MachineLimits& machine) const {
    if (byHeater.empty() || !maySetHeat(command) || state.temperatureUnit != 'C') {
        return;
    }
    const auto heat = gcode::Interpreter(state).run(gcode::Command(command)).heat;
    const std::size_t word = command.find(heat && heat->waitsToCool ? 'R' : 'S');
    if (!heat || heat->celsius == 0 || word == std::string::npos) {
        return;
    }
    const char* other = heat->heater == gcode::Heater::Bed ? "bed" : "chamber";
    const double* offset =
        find(heat->heater == gcode::Heater::Nozzle ? "tool" + std::to_string(heat->tool) : other);
    std::string_view rest = std::string_view(command).substr(word + 1);
    if (offset != nullptr && text::takeDecimal(rest)) {
        const double shifted =
            std::min(std::max(heat->celsius + *offset, 0.0), heat->limitOn(machine));
        command.replace(word + 1, command.size() - rest.size() - word - 1,
                        text::formatDecimal(shifted, 1));
    }
}

}  // namespace spinneret::serial
