#pragma once

#include <string>

#include "core/slicer/planar/scene.h"

namespace spinneret::nonplanar {

/// A plan that prints the model's overhangs with the least plastic over air, as the setting `plan`
/// takes it. Empty if level layers do as well as any.
std::string proposePlan(const slicer::Scene& scene, const slicer::Options& options);

}  // namespace spinneret::nonplanar
