#pragma once

#include <memory>
#include <vector>

#include "core/slicer/nonplanar/geometry.h"
#include "core/slicer/nonplanar/sheet.h"

/// Each kind of layer. `space` is the box round what is to be printed, and angles are in radians.
namespace spinneret::nonplanar {

std::unique_ptr<Geometry> makePlanes(const Vec3& normal);

/// They fall away from the axis if `slope` is above 0, and else toward it.
std::unique_ptr<Geometry> makeCones(const Vec3& centre, double slope);

std::unique_ptr<Geometry> makeCylinders(const Vec3& centre, const Vec3& axis, const Box& space);

/// Only their upper halves.
std::unique_ptr<Geometry> makeSpheres(const Vec3& centre, const Box& space);

/// Copies of one sheet, one above the other.
std::unique_ptr<Geometry> makeSurfaces(Sheet sheet);

/// From one sheet to the other in as many layers as best keep them `layerHeight` thick. Throws
/// InputError where the two cross.
std::unique_ptr<Geometry> makeBlend(Sheet first, Sheet last, const Box& space, double layerHeight);

/// Planes square to a line through `points`, whose corners are rounded to `bendRadius`, or else as
/// widely as there is room for. Throws InputError if it cannot be followed.
std::unique_ptr<Geometry> makePlanesAlong(const std::vector<Vec3>& points,
                                          std::optional<double> bendRadius);

}  // namespace spinneret::nonplanar
