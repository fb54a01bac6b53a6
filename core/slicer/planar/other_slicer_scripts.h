#pragma once

#include "core/slicer/planar/job.h"

/// The G-code that goes round what another slicer, such as PrusaSlicer, writes for us.
namespace spinneret::slicer {

inline constexpr std::string_view kHeatersOffCode = "\nM104 S0\nM140 S0\nM107\n";

/// Both start and end code: a person's own, or else built in.
toolpath::Scripts scriptsForOtherSlicer(const Scene& scene, const Options& options,
                                        const toolpath::Scripts& scripts);

}  // namespace spinneret::slicer
