#pragma once

#include <memory>

#include "core/base/bytes.h"
#include "core/mesh/mesh.h"
#include "core/slice/options.h"

namespace spinneret::slice {

struct ModelFile {
    std::string name;
    std::unique_ptr<SeekableSource> source;
};

/// The models as they stand on the bed: centred on X 0 and Y 0, and on Z 0.
struct Scene {
    std::vector<mesh::Model> models;
    /// One for each of the options' modifiers.
    std::vector<mesh::Model> modifiers;
    Box bounds;
    /// In mm: how far its centre is from the bed's.
    Vec2 offCentre;
};

/// Reads, repairs, scales, turns and arranges. Throws InputError, as for a model that does not fit.
Scene makeScene(std::vector<ModelFile> models, std::vector<ModelFile> modifiers,
                const Options& options, Warnings& warnings);

/// As binary STL, where it stands on the bed.
void writeScene(const Scene& scene, const Options& options, ByteSink& sink);

}  // namespace spinneret::slice
