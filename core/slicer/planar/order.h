#pragma once

#include "core/slicer/planar/seams.h"
#include "core/slicer/planar/stroke.h"

namespace spinneret::slice {

/// Puts strokes in order. Each that it gives back is open, and runs the way it is to be printed.
class Order {
public:
    explicit Order(const Options& options)
        : seams_(options.seam), outerFirst_(options.settings.flag("outerWallFirst")) {}

    void startLayer(const polygon::Boundary& below) {
        seams_.startLayer(below);
    }

    /// In the order given.
    void addAsGiven(const Strokes& strokes, Strokes& ordered);

    /// Each piece is finished before the nearest next one is begun.
    void addPieces(const std::vector<const Piece*>& pieces, Strokes& ordered);

private:
    /// A piece, and how far its walls have come.
    struct Work {
        const Piece* piece = nullptr;
        /// For the outer walls.
        std::vector<Vec2> seams;
        std::vector<bool> done;
        /// For each wall, how many of those outside it are still to be printed.
        std::vector<std::size_t> waiting;
    };

    Work prepare(const Piece& piece);
    void addWalls(Work& work, Strokes& ordered);
    void addWall(Work& work, std::size_t wall, const Vec2& seam, Strokes& ordered);
    void addFills(const Strokes& fills, Strokes& ordered);
    void add(Stroke stroke, const Vec2& near, Strokes& ordered);

    Seams seams_;
    bool outerFirst_;
    Vec2 nozzle_;
};

}  // namespace spinneret::slice
