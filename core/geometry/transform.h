#pragma once

#include "core/geometry/vec3.h"

namespace spinneret {

/// Takes a point p to xAxis * p.x + yAxis * p.y + zAxis * p.z + shift.
struct Transform {
    Vec3 xAxis{1, 0, 0};
    Vec3 yAxis{0, 1, 0};
    Vec3 zAxis{0, 0, 1};
    Vec3 shift;

    static Transform scaling(const Vec3& by) {
        return {{by.x, 0, 0}, {0, by.y, 0}, {0, 0, by.z}};
    }

    /// In degrees: about X, then Y, then Z.
    static Transform turning(const Vec3& degrees) {
        const Vec3 a = degrees * (kFullTurn / 360);
        const Transform x{.yAxis = {0, std::cos(a.x), std::sin(a.x)},
                          .zAxis = {0, -std::sin(a.x), std::cos(a.x)}};
        const Transform y{.xAxis = {std::cos(a.y), 0, -std::sin(a.y)},
                          .zAxis = {std::sin(a.y), 0, std::cos(a.y)}};
        const Transform z{{std::cos(a.z), std::sin(a.z), 0}, {-std::sin(a.z), std::cos(a.z), 0}};
        return z.after(y).after(x);
    }

    /// The least turn that takes Z to `way`.
    static Transform uprightTo(const Vec3& way) {
        const Vec3 z = unit(way);
        const double lean = z.z > -1 + 1e-9 ? z.x / (1 + z.z) : 0;
        const Vec3 x{1 - z.x * lean, -z.y * lean, -z.x};
        return {x, cross(z, x), z};
    }

    Vec3 turn(const Vec3& direction) const {
        return xAxis * direction.x + yAxis * direction.y + zAxis * direction.z;
    }

    /// Undoes turn(), for a transform that only turns and shifts.
    Vec3 turnBack(const Vec3& direction) const {
        return {dot(xAxis, direction), dot(yAxis, direction), dot(zAxis, direction)};
    }

    Vec3 operator()(const Vec3& point) const {
        return turn(point) + shift;
    }

    Transform after(const Transform& first) const {
        return {turn(first.xAxis), turn(first.yAxis), turn(first.zAxis), (*this)(first.shift)};
    }

    bool mirrors() const {
        return dot(cross(xAxis, yAxis), zAxis) < 0;
    }
};

}  // namespace spinneret
