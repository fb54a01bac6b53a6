#pragma once

#include "core/geometry/mesh/mesh.h"

namespace spinneret::mesh {

/// What lies behind the plane through `point`, where `normal` points away from it. The cut is
/// closed by triangles that may overlap and cancel each other, which does for cutting layers.
Mesh clipped(const Mesh& mesh, const Vec3& point, const Vec3& normal);

Mesh clipped(Mesh mesh, const Box& box);

}  // namespace spinneret::mesh
