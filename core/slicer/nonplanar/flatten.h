#pragma once

#include "core/geometry/mesh/mesh.h"
#include "core/slicer/nonplanar/geometry.h"

namespace spinneret::nonplanar {

/// The mesh in the geometry's flat space. Each edge is halved `passes` times, and then until it
/// strays no further than `tolerance`. A closed mesh stays closed. Throws LimitError.
mesh::Mesh flatten(mesh::Mesh mesh, const Geometry& geometry, double tolerance,
                   std::size_t passes = 0);

}  // namespace spinneret::nonplanar
