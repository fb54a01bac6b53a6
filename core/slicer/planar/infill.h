#pragma once

#include "core/geometry/polygon/boundary.h"
#include "core/slicer/planar/extrusion_line.h"

/// Lines that fill an area. Angles are in radians.
namespace spinneret::slicer {

using Hatching = std::vector<polygon::Boundary::Piece>;

/// Parallel lines, of which one would pass `shift` beside the origin.
void addParallels(const polygon::Boundary& area, double angle, double spacing, double shift,
                  Hatching& hatching);

/// As dense as `build` says. Each layer's lies on the one below.
Hatching sparseHatching(const polygon::Boundary& area, const RegionSettings& build, double pitch,
                        std::size_t layer, double z);

/// Joins the pieces' ends along the area's edge, where that is no longer than `longestLink`.
void addLinked(const polygon::Boundary& area, const Hatching& hatching, double longestLink,
               LineType feature, double pitch, ExtrusionLines& extrusionLines);

/// Fills one island with just its volume of plastic. Lines reach `overlap` into what surrounds it.
void addSolid(const Polygons& island, double angle, double pitch, double overlap, LineType feature,
              ExtrusionLines& extrusionLines);

/// The angle at which most of a bridge's lines rest on `below` at both ends, and are shortest.
double bridgeAngle(const Polygons& bridge, const polygon::Boundary& below, double pitch);

/// Skins lie at 45°, and across those of the layer below.
double skinAngle(std::size_t layer);

}  // namespace spinneret::slicer
