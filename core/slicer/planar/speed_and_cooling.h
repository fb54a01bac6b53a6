#pragma once

#include "core/slicer/planar/extrusion_line.h"
#include "core/toolpath/toolpath.h"

/// Speeds and the fan.
namespace spinneret::slicer {

/// In mm/s. `isFirst` is for a layer on the bed or on the raft.
double speedOf(const ExtrusionLine& extrusionLine, std::size_t tool, bool isFirst,
               const Options& options);

/// For a bead with nothing under it.
void slowOverAir(toolpath::Extrusion& extrusion, const Options& options);

/// Slows a layer that would be too quick to cool, and sets the fan where it is not set yet. `layer`
/// counts from the model's first.
void cool(std::vector<toolpath::Path>& paths, std::size_t layer, const Options& options);

}  // namespace spinneret::slicer
