#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace spinneret {

/// A place or a size, in mm.
struct Vec3 {
    double x = 0;
    double y = 0;
    double z = 0;

    bool operator==(const Vec3&) const = default;
};

inline Vec3 operator+(const Vec3& a, const Vec3& b) {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
}

inline Vec3 operator-(const Vec3& a, const Vec3& b) {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
}

inline double distance(const Vec3& a, const Vec3& b) {
    const Vec3 step = b - a;
    return std::sqrt(step.x * step.x + step.y * step.y + step.z * step.z);
}

/// An axis-aligned box that starts empty and grows.
struct Box {
    static constexpr double kFar = std::numeric_limits<double>::infinity();

    Vec3 min{kFar, kFar, kFar};
    Vec3 max{-kFar, -kFar, -kFar};

    bool empty() const {
        return min.x > max.x;
    }

    void include(const Vec3& point) {
        min = {std::min(min.x, point.x), std::min(min.y, point.y), std::min(min.z, point.z)};
        max = {std::max(max.x, point.x), std::max(max.y, point.y), std::max(max.z, point.z)};
    }
};

}  // namespace spinneret
