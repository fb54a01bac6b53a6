#pragma once

#include "core/slicer/planar/stroke.h"
#include "core/slicer/planar/surroundings.h"

namespace spinneret::slice {

/// A layer's strokes, not yet in order.
struct Pieces {
    std::vector<Piece> all;
    /// What lies within the outer walls, where a travel leaves no mark.
    Polygons hidden;
};

/// The walls, skins, infill and support of one layer. Layers can be done side by side.
Pieces makePieces(const std::vector<Layer>& layers, const std::vector<Surroundings>& surroundings,
                  std::size_t index, const Options& options);

}  // namespace spinneret::slice
