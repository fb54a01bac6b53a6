#pragma once

#include <span>

#include "core/slicer/nonplanar/segment.h"

namespace spinneret::nonplanar {

/// A segment's layers in its flat space, from the first that holds anything to the last.
using Stack = std::vector<slicer::Layer>;

/// For the last of `segments`. Throws InputError, as for layers that get too thin or too thick.
Stack cutStack(std::span<const Segment> segments, const mesh::Mesh& model,
               const slicer::Scene& scene);

/// Layers that are routed at one scale. Those round them are there too, but have an empty window.
struct Band {
    Vec2 scale;
    std::vector<slicer::Layer> layers;
};

/// The band that starts with the layer `next`, which then moves on to the one after it.
Band takeBand(const Stack& stack, const Segment& segment, std::size_t& next);

/// Where a point of a layer's outline is, in the middle of its thickness.
Vec3 placeOf(const Vec2& point, const slicer::Slab& slab, const Geometry& geometry);

}  // namespace spinneret::nonplanar
