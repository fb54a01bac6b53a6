#pragma once

#include "core/slicer/planar/extrusion_line.h"

namespace spinneret::slicer {

/// Fills strips that are too narrow for two beads with one each, as wide as the strip.
void addGapFill(const Polygons& gaps, double pitch, ExtrusionLines& extrusionLines);

/// The same for thin parts of `island` itself. They are tied into the walls that they meet.
void addThinWalls(const Polygons& thin, const Polygons& island, const ExtrusionSize& extrusion,
                  ExtrusionLines& extrusionLines);

}  // namespace spinneret::slicer
