#pragma once

#include "core/slicer/nonplanar/geometry.h"
#include "core/slicer/planar/scene.h"

/// From settings to a geometry.
namespace spinneret::nonplanar {

enum class Slicing { Planar, Tilted, Conic, Cylindrical, Spherical, Surface };

/// The setting `slicing`, or what the other settings imply where it is not given.
Slicing slicingOf(const settings::Settings& settings);

/// Whether its layers are the usual level ones.
bool isLevel(const settings::Settings& settings);

/// Whether the ordinary slicer can do the whole job.
bool isOrdinary(const settings::Settings& settings);

/// `space` is the box round what these layers are for. Throws InputError.
std::unique_ptr<Geometry> makeGeometry(const settings::Settings& settings,
                                       const slicer::Scene& scene, const Box& space, int axes);

/// In radians: the steepest layer that a nozzle which stays upright prints with room to spare.
double steepestForUprightNozzle(const settings::Settings& settings);

}  // namespace spinneret::nonplanar
