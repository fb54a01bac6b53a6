#include "server/fleet/printer.h"

#include "core/gcode/interpreter.h"
#include "server/fleet/commands.h"
#include "server/model/post_process_chain.h"

namespace spinneret::fleet {

analysis::Setup setupOf(const store::PrinterRecord& printer) {
    const store::PrinterSettings& settings = printer.settings;
    analysis::Setup setup{settings.machine, true, settings.material,
                          printer.capabilities.extruders};
    setup.headKnown = true;
    if (printer.capabilities.limits) {
        setup.firmwareRetraction = printer.capabilities.limits->firmwareRetraction;
    }
    gcode::Interpreter interpreter;
    const serial::SessionSettings driver = sessionSettingsFor(settings);
    for (const std::string& line : driver.script(serial::ScriptHook::Start)) {
        const gcode::Command command(line);
        const auto heat = interpreter.run(command).heat;
        const bool homesAll =
            command.has('X') == command.has('Y') && command.has('Y') == command.has('Z');
        setup.homes = setup.homes || (command.is('G', 28) && homesAll);
        if (heat && heat->heater == gcode::Heater::Nozzle) {
            setup.heats = heat->celsius >= kColdestExtrusion && (heat->waits || setup.heats);
        }
    }
    return setup;
}

std::string chainOf(const store::PrinterRecord& printer) {
    const store::Arcs arcs = printer.settings.arcs;
    const bool lacksArcs = arcs == store::Arcs::No ||
                           (arcs == store::Arcs::Auto && printer.capabilities.arcs == false);
    return joinChains(printer.settings.postProcess, lacksArcs ? "lines" : "");
}

}  // namespace spinneret::fleet
