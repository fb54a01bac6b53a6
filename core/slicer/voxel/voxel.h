#pragma once

#include <string>
#include <vector>

#include "core/geometry/mesh/mesh.h"

/// The engine `voxel`. OpenVDB is over 50 MB, so this is a module of its own, which only a process
/// that slices with it loads. Failures throw std::exception.
namespace spinneret::voxel {

/// Closed surfaces, which may overlap. The first is solid, the second is taken out of it, the
/// third is added again, and so on.
using Solids = std::vector<mesh::Mesh>;

struct Module {
    /// The surface of their level set. Sizes are in mm.
    mesh::Mesh (*remesh)(const Solids& solids, double voxelSize);
    /// That level set, as the bytes of a .vdb file.
    std::string (*encode)(const Solids& solids, double voxelSize);
    /// The surface of the first grid of numbers in a .vdb file.
    mesh::Mesh (*read)(const std::string& path);
};

}  // namespace spinneret::voxel

extern "C" const spinneret::voxel::Module* spinneretVoxelModule();
