#include "core/slicer/planar/job.h"

#include "core/settings/value.h"
#include "core/toolpath/cold_nozzle_warning.h"

namespace spinneret::slicer {

toolpath::Scripts withScriptsOf(const settings::Settings& settings, toolpath::Scripts scripts) {
    for (const auto& [script, name] :
         {std::pair(&scripts.start, "start_gcode"), std::pair(&scripts.end, "end_gcode")}) {
        if (!*script && !settings.choice(name).empty()) {
            *script = settings::linesOf(settings.choice(name));
        }
    }
    return scripts;
}

void writeGcode(const Scene& scene, const Options& options, const toolpath::Scripts& scripts,
                ByteSink& sink, Warnings& warnings, const Progress& progress) {
    constexpr double kCut = 0.2;
    constexpr double kSurveyed = 0.35;
    std::vector<Layer> layers = cutLayers(scene, options, warnings);
    progress(kCut);
    const ToolpathPlanner planner(std::move(layers), scene, options, warnings);
    planner.requireExtrusion(warnings);
    progress(kSurveyed);
    const toolpath::Scripts all = withScriptsOf(options.settings, scripts);
    const toolpath::EmitterOptions machine = options.machine(planner.tools());
    toolpath::warnOfColdNozzle(machine, all, warnings);
    toolpath::Emitter emitter(options.settings, machine, all, sink);
    emitter.begin();
    planner.trace(emitter, warnings,
                  [&](double done) { progress(std::lerp(kSurveyed, 1.0, done)); });
    emitter.finish();
}

}  // namespace spinneret::slicer
