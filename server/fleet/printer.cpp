#include "server/fleet/printer.h"

#include "core/gcode/cold_extrusion.h"
#include "server/model/post_process_chain.h"

namespace spinneret::fleet {

analysis::Setup setupOf(const PrinterRecord& printer) {
    const PrinterSettings& settings = printer.settings;
    analysis::Setup setup{settings.machine, true, settings.material,
                          printer.capabilities.extruders};
    setup.headKnown = true;
    if (printer.capabilities.limits) {
        setup.firmwareRetraction = printer.capabilities.limits->firmwareRetraction;
    }
    if (const auto start = settings.scripts.find("start"); start != settings.scripts.end()) {
        const gcode::StartCodeEffect effect = gcode::readStartCode(start->second);
        setup.homes = effect.homesAllAxes;
        setup.heats = effect.heats;
    }
    return setup;
}

std::string chainOf(const PrinterRecord& printer) {
    const Arcs arcs = printer.settings.arcs;
    const bool lacksArcs =
        arcs == Arcs::No || (arcs == Arcs::Auto && printer.capabilities.arcs == false);
    return joinChains(printer.settings.postProcess, lacksArcs ? "lines" : "");
}

}  // namespace spinneret::fleet
