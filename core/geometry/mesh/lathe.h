#pragma once

#include "core/geometry/mesh/mesh.h"

namespace spinneret::mesh {

/// Turns a closed outline about Z. Its points have the radius as x, and run anticlockwise with z
/// up.
Mesh lathe(const std::vector<Vec3>& outline, std::uint32_t sides);

}  // namespace spinneret::mesh
