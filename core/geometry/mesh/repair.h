#pragma once

#include "core/base/error.h"
#include "core/geometry/mesh/mesh.h"

namespace spinneret::mesh {

/// Drops duplicate faces, and turns the rest outward. Holes stay, for the cut to close. Each kind
/// of fault that it finds becomes a warning.
void repair(Model& model, Warnings& warnings);

}  // namespace spinneret::mesh
