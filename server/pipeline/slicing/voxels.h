#pragma once

#include "core/slicer/planar/scene.h"
#include "core/runtime/files.h"

/// What the engine `voxel` does, through its module. Failures throw InputError.
namespace spinneret::slicing {

/// A .vdb file is given as the mesh of its surface.
slice::ModelFile openModel(const std::string& name, const fs::path& path);

/// Makes the scene, and with `engine = voxel` puts each model's level set in its place.
slice::Scene loadScene(std::vector<slice::ModelFile> models,
                       std::vector<slice::ModelFile> modifiers, const slice::Options& options,
                       Warnings& warnings);

/// All its models as one level set, in a .vdb file.
void writeVoxels(const slice::Scene& scene, const slice::Options& options, ByteSink& sink);

}  // namespace spinneret::slicing
