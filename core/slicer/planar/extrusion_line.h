#pragma once

#include "core/slicer/planar/options.h"

namespace spinneret::slicer {

/// What a stroke is for, which decides its speed and its label.
enum class LineType {
    ExternalPerimeter,
    Perimeter,
    GapFill,
    Solid,
    Top,
    Bridge,
    SparseInfill,
    Support,
    Skirt,
    Brim,
    Raft,
    Tower
};

/// Plastic to be laid without a break, in whichever direction and order suit.
struct ExtrusionLine {
    LineType feature = LineType::Solid;
    Line points;
    /// How wide a strip it fills.
    double pitch = 0;
    /// If so, it may start at any of its points.
    bool closed = false;
    /// One for each segment, in place of `pitch`, which is then the widest.
    std::vector<double> pitches;
};

using ExtrusionLines = std::vector<ExtrusionLine>;

inline void addRings(ExtrusionLines& extrusionLines, const Polygons& rings, LineType feature,
                     double pitch) {
    for (const Ring& ring : rings) {
        extrusionLines.push_back({feature, ring, pitch, true});
    }
}

struct PerimeterLoop {
    ExtrusionLine extrusionLine;
    /// 0 at the surface.
    std::size_t depth = 0;
    /// The walls of its piece that lie beside it, one deeper.
    std::vector<std::size_t> inner;
};

/// What one tool prints in one go, before it moves on: as a rule, an island.
struct LayerPart {
    std::size_t tool = 0;
    /// The outermost come first.
    std::vector<PerimeterLoop> perimeters;
    ExtrusionLines fills;
};

}  // namespace spinneret::slicer
