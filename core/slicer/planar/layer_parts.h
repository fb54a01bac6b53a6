#pragma once

#include "core/slicer/planar/extrusion_line.h"
#include "core/slicer/planar/skin_and_support_areas.h"

namespace spinneret::slicer {

/// A layer's strokes, not yet in order.
struct LayerParts {
    std::vector<LayerPart> all;
    /// What lies within the outer walls, where a travel leaves no mark.
    Polygons hidden;
};

/// The walls, skins, infill and support of one layer. Layers can be done side by side.
LayerParts makeLayerParts(const std::vector<Layer>& layers,
                          const std::vector<SkinAndSupportAreas>& skinAndSupport, std::size_t index,
                          const Options& options);

}  // namespace spinneret::slicer
