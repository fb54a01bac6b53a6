#pragma once

#include "core/slicer/planar/toolpath_planner.h"
#include "core/toolpath/emitter.h"

namespace spinneret::slicer {

/// `scripts`, or where one is absent the setting start_gcode or end_gcode.
toolpath::Scripts withScriptsOf(const settings::Settings& settings, toolpath::Scripts scripts);

/// Runs all the stages. Bad input throws InputError before anything is written.
void writeGcode(const Scene& scene, const Options& options, const toolpath::Scripts& scripts,
                ByteSink& sink, Warnings& warnings, const Progress& progress);

}  // namespace spinneret::slicer
