#include "core/slicer/nonplanar/occupancy_octree.h"

#include <bit>

namespace spinneret::nonplanar {
namespace {

/// A cube this many halvings above a brick has that side, in mm.
double sideAt(int depth) {
    return 4 * OccupancyOctree::kVoxel * static_cast<double>(1U << static_cast<unsigned>(depth));
}

/// From the middle of a cube to that of a part, in parts, where each coordinate takes `bits` of its
/// number.
constexpr Vec3 offsetOf(unsigned part, unsigned bits) {
    const unsigned last = (1U << bits) - 1;
    const auto along = [&](unsigned axis) {
        return (part >> (axis * bits) & last) - last / 2.0;
    };
    return {along(0), along(1), along(2)};
}

template <unsigned Bits>
constexpr auto kOffsets = [] {
    std::array<Vec3, 1U << 3 * Bits> offsets;
    for (unsigned part = 0; part < offsets.size(); ++part) {
        offsets[part] = offsetOf(part, Bits);
    }
    return offsets;
}();

}  // namespace

OccupancyOctree::OccupancyOctree(const Box& space) : centre_(between(space.min, space.max, 0.5)) {
    const Vec3 size = space.max - space.min;
    while (sideAt(depth_) < std::max({size.x, size.y, size.z})) {
        ++depth_;
    }
}

void OccupancyOctree::add(const Vec3& from, const Vec3& to) {
    const int steps = static_cast<int>(distance(from, to) / kVoxel) + 1;
    for (int step = 0; step <= steps; ++step) {
        mark(between(from, to, 1.0 * step / steps));
    }
    highest_ = std::max({highest_, from.z, to.z});
}

void OccupancyOctree::mark(const Vec3& point) {
    std::array<unsigned, 3> voxel{};
    for (std::size_t axis = 0; axis < voxel.size(); ++axis) {
        const double along = (point - centre_).*kCoordinates.at(axis) + sideAt(depth_) / 2;
        if (along < 0 || along >= sideAt(depth_)) {
            return;
        }
        voxel.at(axis) = static_cast<unsigned>(along / kVoxel);
    }
    const auto partAt = [&](unsigned shift, unsigned bits) {
        const unsigned mask = (1U << bits) - 1;
        return (voxel[0] >> shift & mask) | (voxel[1] >> shift & mask) << bits |
               (voxel[2] >> shift & mask) << 2 * bits;
    };
    std::uint32_t index = 0;
    for (auto depth = static_cast<unsigned>(depth_); depth > 0; --depth) {
        const unsigned half = partAt(depth + 1, 1);
        if (nodes_[index][half] == 0) {
            nodes_[index][half] =
                static_cast<std::uint32_t>(depth > 1 ? nodes_.size() : bricks_.size());
            nodes_.resize(nodes_.size() + (depth > 1 ? 1 : 0));
            bricks_.resize(bricks_.size() + (depth > 1 ? 0 : 1));
        }
        index = nodes_[index][half];
    }
    bricks_[index] |= Brick{1} << partAt(0, 2);
}

bool OccupancyOctree::anyIn(const auto& reaches, std::uint32_t index, const Vec3& centre,
                            int depth) const {
    if (depth == 0) {
        for (Brick left = bricks_[index]; left != 0; left &= left - 1) {
            if (reaches(
                    centre + kOffsets<2>[static_cast<unsigned>(std::countr_zero(left))] * kVoxel,
                    0)) {
                return true;
            }
        }
        return false;
    }
    const double side = sideAt(depth - 1);
    const double radius = (side - kVoxel) * std::numbers::sqrt3 / 2;
    for (unsigned half = 0; half < 8; ++half) {
        if (const std::uint32_t child = nodes_[index][half]; child != 0) {
            const Vec3 middle = centre + kOffsets<1>[half] * side;
            if (reaches(middle, radius) && anyIn(reaches, child, middle, depth - 1)) {
                return true;
            }
        }
    }
    return false;
}

bool OccupancyOctree::isWithin(double reach, const Vec3& point) const {
    const auto reaches = [&](const Vec3& centre, double radius) {
        return dot(centre - point, centre - point) <= (reach + radius) * (reach + radius);
    };
    return anyIn(reaches, 0, centre_, depth_);
}

bool OccupancyOctree::isInCone(const Vec3& apex, const Vec3& axis, double opening) const {
    const double sine = std::sin(opening);
    const double cosineSquared = 1 - sine * sine;
    const auto reaches = [&](const Vec3& centre, double radius) {
        const Vec3 way = centre - apex;
        const double along = dot(way, axis);
        const double room = radius + along * sine;
        return along >= -radius && (dot(way, way) - along * along) * cosineSquared <= room * room;
    };
    return anyIn(reaches, 0, centre_, depth_);
}

}  // namespace spinneret::nonplanar
