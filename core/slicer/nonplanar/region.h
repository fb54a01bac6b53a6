#pragma once

#include <optional>
#include <vector>

#include "core/slicer/planar/scene.h"

namespace spinneret::nonplanar {

/// Where a segment applies: within all of its shapes, which are in the model's own coordinates.
struct Region {
    struct HalfSpace {
        Vec3 point;
        /// Into it.
        Vec3 toward;
    };

    /// All that lies under its surface, which falls from the apex by `slope` radians.
    struct Cone {
        Vec3 apex;
        double slope = 0;
    };

    std::vector<HalfSpace> halfSpaces;
    std::optional<Cone> cone;
    /// Of those that come with the job, from 1.
    std::optional<double> mesh;
    /// It leaves out what earlier segments have taken.
    bool isRest = false;

    /// Its shapes in the scene, as closed meshes. With none, it is everywhere.
    std::vector<mesh::Mesh> solidsIn(const slicer::Scene& scene) const;
};

}  // namespace spinneret::nonplanar
