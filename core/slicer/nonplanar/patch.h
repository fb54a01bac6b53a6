#pragma once

#include <span>

#include "core/geometry/mesh/mesh.h"

namespace spinneret::nonplanar {

/// A Bézier or NURBS patch, in small triangles. `numbers` are its columns and rows, and then for
/// each control point x, y, z and a weight, or x, y and z, or only z: such points are spread over
/// `space`. Throws InputError, as where it folds over itself.
mesh::Mesh meshOfPatch(std::span<const double> numbers, bool isNurbs, const Box& space,
                       const Vec3& origin);

}  // namespace spinneret::nonplanar
