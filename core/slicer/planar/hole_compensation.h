#pragma once

#include "core/slicer/planar/options.h"

namespace spinneret::slicer {

/// Redraws each round hole as `holeCompensation` says. Holes of other shapes stay as they are.
void compensateHoles(Polygons& outline, const Options& options, std::size_t tool, double height);

}  // namespace spinneret::slicer
