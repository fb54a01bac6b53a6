#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/geometry/transform.h"

namespace spinneret::mesh {

/// Indices of vertices, anticlockwise as seen from outside.
using Triangle = std::array<std::uint32_t, 3>;

/// In mm.
struct Mesh {
    std::vector<Vec3> vertices;
    std::vector<Triangle> triangles;

    /// Points outward, and is twice as long as the triangle is large.
    Vec3 normalOf(const Triangle& triangle) const {
        const Vec3& first = vertices[triangle[0]];
        return cross(vertices[triangle[1]] - first, vertices[triangle[2]] - first);
    }

    /// Of the cone from the first vertex to the triangle. For a closed mesh these add up.
    double volumeUnder(const Triangle& triangle) const {
        return dot(vertices[triangle[0]] - vertices.front(), normalOf(triangle)) / 6;
    }

    void apply(const Transform& transform);
};

/// What one file holds.
struct Model {
    std::string name;
    /// One for each material, in the order of their first use. None is empty.
    std::vector<Mesh> volumes;

    Box bounds() const;
    /// In mm³. Bodies add up even where they overlap.
    double volume() const;
    std::size_t triangles() const;
    void apply(const Transform& transform);
};

Mesh meshOf(const Box& box);

/// All their volumes as one mesh.
Mesh joined(std::span<const Model> models);

}  // namespace spinneret::mesh
