#pragma once

#include <memory>

#include "core/base/bytes.h"
#include "core/geometry/mesh/mesh.h"
#include "core/slicer/planar/options.h"

namespace spinneret::slicer {

struct ModelFile {
    std::string name;
    std::unique_ptr<SeekableSource> source;
};

/// The models as they stand on the bed: centred on X 0 and Y 0, and on Z 0.
struct Scene {
    std::vector<mesh::Model> models;
    /// One for each of the options' modifiers.
    std::vector<mesh::Model> modifiers;
    /// The further meshes that came with the job, where they stand beside the first model.
    std::vector<mesh::Model> shapes;
    Box bounds;
    /// Of the first model's own X and Y, once it is scaled, turned and translated. Its Z is the
    /// bed's.
    Vec3 origin;
    /// In mm: how far its centre is from the bed's.
    Vec2 offCentre;

    /// By its number, from 1. Throws InputError.
    const mesh::Model& shape(double number) const;
};

/// Reads, repairs, scales, turns and arranges. Throws InputError, as for a model that does not fit.
Scene makeScene(std::vector<ModelFile> models, std::vector<ModelFile> modifiers,
                const Options& options, Warnings& warnings);

/// As binary STL, where it stands on the bed.
void writeScene(const Scene& scene, const Options& options, ByteSink& sink);

}  // namespace spinneret::slicer
