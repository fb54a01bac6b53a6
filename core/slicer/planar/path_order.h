#pragma once

#include "core/slicer/planar/extrusion_line.h"
#include "core/slicer/planar/seams.h"

namespace spinneret::slicer {

/// Puts strokes in order. Each that it gives back is open, and runs the way it is to be printed.
class PathOrder {
public:
    explicit PathOrder(const Options& options)
        : seams_(options.seam), outerFirst_(options.settings.flag("outerWallFirst")) {}

    void startLayer(const polygon::Boundary& below) {
        seams_.startLayer(below);
    }

    /// In the order given.
    void addAsGiven(const ExtrusionLines& extrusionLines, ExtrusionLines& ordered);

    /// Each piece is finished before the nearest next one is begun.
    void addLayerParts(const std::vector<const LayerPart*>& layerParts, ExtrusionLines& ordered);

private:
    /// A piece, and how far its walls have come.
    struct Work {
        const LayerPart* layerPart = nullptr;
        /// For the outer walls.
        std::vector<Vec2> seams;
        std::vector<bool> done;
        /// For each wall, how many of those outside it are still to be printed.
        std::vector<std::size_t> waiting;
    };

    Work prepare(const LayerPart& layerPart);
    void addPerimeters(Work& work, ExtrusionLines& ordered);
    void addPerimeter(Work& work, std::size_t perimeter, const Vec2& seam, ExtrusionLines& ordered);
    void addFills(const ExtrusionLines& fills, ExtrusionLines& ordered);
    void add(ExtrusionLine extrusionLine, const Vec2& near, ExtrusionLines& ordered);

    Seams seams_;
    bool outerFirst_;
    Vec2 nozzle_;
};

}  // namespace spinneret::slicer
