#pragma once

#include "core/slicer/planar/options.h"

namespace spinneret::slice {

/// What a stroke is for, which decides its speed and its label.
enum class Feature {
    OuterWall,
    InnerWall,
    Gap,
    Solid,
    Top,
    Bridge,
    Sparse,
    Support,
    Skirt,
    Brim,
    Raft,
    Tower
};

/// Plastic to be laid without a break, in whichever direction and order suit.
struct Stroke {
    Feature feature = Feature::Solid;
    Line points;
    /// How wide a strip it fills.
    double pitch = 0;
    /// If so, it may start at any of its points.
    bool closed = false;
    /// One for each segment, in place of `pitch`, which is then the widest.
    std::vector<double> pitches;
};

using Strokes = std::vector<Stroke>;

inline void addRings(Strokes& strokes, const Polygons& rings, Feature feature, double pitch) {
    for (const Ring& ring : rings) {
        strokes.push_back({feature, ring, pitch, true});
    }
}

struct Wall {
    Stroke stroke;
    /// 0 at the surface.
    std::size_t depth = 0;
    /// The walls of its piece that lie beside it, one deeper.
    std::vector<std::size_t> inner;
};

/// What one tool prints in one go, before it moves on: as a rule, an island.
struct Piece {
    std::size_t tool = 0;
    /// The outermost come first.
    std::vector<Wall> walls;
    Strokes fills;
};

}  // namespace spinneret::slice
