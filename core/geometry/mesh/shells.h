#pragma once

#include "core/geometry/mesh/mesh.h"

namespace spinneret::mesh {

/// With triangles over each hole.
Mesh capped(Mesh mesh);

/// The parts that share no vertex.
std::vector<Mesh> splitShells(const Mesh& mesh);

}  // namespace spinneret::mesh
