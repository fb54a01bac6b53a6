#pragma once

#include "core/slicer/planar/job.h"

namespace spinneret::nonplanar {

/// Refuses what can be seen to be wrong without cutting any layer. Throws InputError.
void check(const slicer::Scene& scene, const slicer::Options& options);

/// Slices with whichever layers the settings ask for, level ones too. Throws InputError.
void writeGcode(const slicer::Scene& scene, const slicer::Options& options,
                const toolpath::Scripts& scripts, ByteSink& sink, Warnings& warnings,
                const slicer::Progress& progress);

}  // namespace spinneret::nonplanar
