#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "core/geometry/vec3.h"

namespace spinneret::nonplanar {

/// Where plastic has been laid, to a quarter of a mm, in a tree of cubes.
class OccupancyOctree {
public:
    static constexpr double kVoxel = 0.25;

    /// What falls outside `space` may be forgotten.
    explicit OccupancyOctree(const Box& space);

    void add(const Vec3& from, const Vec3& to);

    bool isWithin(double reach, const Vec3& point) const;

    /// Whether any lies in the endless cone that opens round `axis`, `opening` radians to each
    /// side.
    bool isInCone(const Vec3& apex, const Vec3& axis, double opening) const;

    double highest() const {
        return highest_;
    }

private:
    /// The eight halves of a cube, or 0 for an empty one. Those of the smallest are bricks.
    using Node = std::array<std::uint32_t, 8>;
    /// A bit for each of 4 x 4 x 4 voxels.
    using Brick = std::uint64_t;

    void mark(const Vec3& point);
    /// `reaches(centre, radius)` says whether a shape comes within that ball.
    bool anyIn(const auto& reaches, std::uint32_t index, const Vec3& centre, int depth) const;

    int depth_ = 1;
    Vec3 centre_;
    std::vector<Node> nodes_{Node{}};
    std::vector<Brick> bricks_{0};
    double highest_ = 0;
};

}  // namespace spinneret::nonplanar
