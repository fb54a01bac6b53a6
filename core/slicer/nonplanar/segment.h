#pragma once

#include <memory>

#include "core/slicer/nonplanar/geometry.h"
#include "core/slicer/nonplanar/plan.h"
#include "core/slicer/planar/layers.h"

namespace spinneret::nonplanar {

/// A part of the model with its own layers.
struct Segment {
    /// Empty where the job has no plan.
    std::string title;
    slicer::Options options;
    /// It lies within all of these.
    std::vector<mesh::Mesh> solids;
    bool isRest = false;
    /// Round its part of the model.
    Box space;
    std::unique_ptr<Geometry> geometry;

    /// A message about it.
    std::string say(const std::string& message) const {
        return title.empty() ? message : title + ": " + message;
    }
};

/// Throws InputError, as where segments overlap or leave a gap. `model` is all of the scene's.
std::vector<Segment> makeSegments(const Plan& plan, const mesh::Mesh& model,
                                  const slicer::Scene& scene, int axes);

/// What the mesh encloses at the middle of each slab. If its x comes round after a `period`, that
/// is the one period round 0.
std::vector<slicer::Polygons> outlinesOf(const mesh::Mesh& mesh,
                                         const std::vector<slicer::Slab>& slabs, double period = 0);

}  // namespace spinneret::nonplanar
