#pragma once

#include <vector>

#include "core/geometry/mesh/mesh.h"

namespace spinneret::nonplanar {

/// Heights over the bed, kept at the corners of square cells.
class HeightGrid {
public:
    explicit HeightGrid(const Box& space);

    /// Raises it to the mesh, wherever that is.
    void cover(const mesh::Mesh& mesh);

    /// Gives what is not covered the height of the nearest place that is. Throws InputError if
    /// nothing is covered.
    void spread();

    /// Raises it until it is nowhere steeper than `slope`, as a cloth hangs over a step.
    void drape(double slope);

    double heightAt(double x, double y) const;

private:
    void coverTriangle(const Vec3& a, const Vec3& b, const Vec3& c);
    /// Calls `relax(node, neighbour, their distance)` down the grid and up again, which carries a
    /// value from any node to any other.
    void sweep(const auto& relax) const;

    double cell_;
    Vec3 corner_;
    std::ptrdiff_t columns_;
    std::ptrdiff_t rows_;
    std::vector<double> heights_;
};

}  // namespace spinneret::nonplanar
