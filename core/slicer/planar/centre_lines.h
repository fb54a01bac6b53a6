#pragma once

#include "core/slicer/planar/stroke.h"

namespace spinneret::slice {

/// Fills strips that are too narrow for two beads with one each, as wide as the strip.
void addGapFill(const Polygons& gaps, double pitch, Strokes& strokes);

/// The same for thin parts of `island` itself. They are tied into the walls that they meet.
void addThinWalls(const Polygons& thin, const Polygons& island, const BeadSize& bead,
                  Strokes& strokes);

}  // namespace spinneret::slice
