#pragma once

#include "core/runtime/files.h"
#include "core/slicer/planar/scene.h"

/// What the engine `voxel` does, through its module. Failures throw InputError.
namespace spinneret::slicing {

/// A .vdb file is given as the mesh of its surface.
slicer::ModelFile openModel(const std::string& name, const fs::path& path);

/// Makes the scene, and with `engine = voxel` puts each model's level set in its place.
slicer::Scene loadScene(std::vector<slicer::ModelFile> models,
                        std::vector<slicer::ModelFile> modifiers, const slicer::Options& options,
                        Warnings& warnings);

/// All its models as one level set, in a .vdb file.
void writeVoxels(const slicer::Scene& scene, const slicer::Options& options, ByteSink& sink);

}  // namespace spinneret::slicing
