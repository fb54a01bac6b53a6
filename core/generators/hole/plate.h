#pragma once

#include <vector>

#include "core/base/bytes.h"
#include "core/generators/hole/hole.h"
#include "core/generators/part_placement.h"
#include "core/geometry/mesh/stl.h"

namespace spinneret::hole {

/// A stretch of a plate with one hole in its middle.
struct Cell {
    double width = 0;
    Polyhole hole;
    /// Of the hole's first corner, in radians.
    double angle = 0;

    /// Around 0, anticlockwise, with every side moved outward by `offset`.
    std::vector<Vec3> corners(double offset) const;
};

/// A row of cells along X, from the origin.
struct Plate {
    std::vector<Cell> cells;
    double depth = 0;
    double thickness = 0;

    double width() const;

    /// The least material between a hole and the plate's edge, or another hole.
    double narrowestWeb() const;

    void addTriangles(const mesh::TriangleSink& sink) const;
    void writeScad(ByteSink& sink) const;
};

/// Prints a plate solid, with `walls` beads round its edge and each hole.
void tracePlate(const Plate& plate, const generators::PartPlacement& placement, int walls,
                double lineWidth, double pitch, toolpath::PathSink& sink);

}  // namespace spinneret::hole
