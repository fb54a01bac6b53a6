#pragma once

#include "core/slicer/planar/extrusion_line.h"

namespace spinneret::slicer {

/// One bead's depth of an island, and what is left within it.
struct Inset {
    Polygons rings;
    /// Where there was no room for two beads side by side.
    Polygons gaps;
    Polygons inside;
};

/// From the surface inward. There are always `count`, though the last may be empty.
std::vector<Inset> makeInsets(const Polygons& island, std::size_t count,
                              const ExtrusionSize& extrusion);

/// Takes the parts that are too narrow to hatch out of `area`, and returns them.
Polygons takeNarrowParts(Polygons& area, double pitch);

/// Fills in each wall's inner neighbours.
void findNeighbours(std::vector<PerimeterLoop>& perimeters, double pitch);

}  // namespace spinneret::slicer
