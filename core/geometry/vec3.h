#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

namespace spinneret {

inline constexpr double kFullTurn = 2 * std::numbers::pi;

constexpr double toRadians(double degrees) {
    return degrees * kFullTurn / 360;
}

constexpr double toDegrees(double radians) {
    return radians * 360 / kFullTurn;
}

/// A place or a size, in mm.
struct Vec3 {
    double x = 0;
    double y = 0;
    double z = 0;

    bool operator==(const Vec3&) const = default;
};

inline constexpr std::array kCoordinates{&Vec3::x, &Vec3::y, &Vec3::z};

inline Vec3 operator+(const Vec3& a, const Vec3& b) {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
}

inline Vec3 operator-(const Vec3& a, const Vec3& b) {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
}

inline Vec3 operator*(const Vec3& a, double factor) {
    return {a.x * factor, a.y * factor, a.z * factor};
}

inline double dot(const Vec3& a, const Vec3& b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

inline Vec3 cross(const Vec3& a, const Vec3& b) {
    return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

inline double distance(const Vec3& a, const Vec3& b) {
    const Vec3 step = b - a;
    return std::sqrt(dot(step, step));
}

/// Its length as seen from above.
inline double levelLength(const Vec3& way) {
    return std::sqrt(way.x * way.x + way.y * way.y);
}

/// Of length 1, or 0 if `way` is.
inline Vec3 unit(const Vec3& way) {
    return way * (1 / std::max(distance({}, way), 1e-300));
}

inline Vec3 between(const Vec3& from, const Vec3& to, double share) {
    return from + (to - from) * share;
}

/// An axis-aligned box that starts empty and grows.
struct Box {
    static constexpr double kFar = std::numeric_limits<double>::infinity();

    Vec3 min{kFar, kFar, kFar};
    Vec3 max{-kFar, -kFar, -kFar};

    bool empty() const {
        return min.x > max.x;
    }

    bool contains(const Vec3& point) const {
        return point.x >= min.x && point.x <= max.x && point.y >= min.y && point.y <= max.y &&
               point.z >= min.z && point.z <= max.z;
    }

    Box grown(double by) const {
        return {min - Vec3{by, by, by}, max + Vec3{by, by, by}};
    }

    /// How far it reaches from `point` along each axis, on the further side.
    Vec3 reachFrom(const Vec3& point) const {
        return {std::max(max.x - point.x, point.x - min.x),
                std::max(max.y - point.y, point.y - min.y),
                std::max(max.z - point.z, point.z - min.z)};
    }

    void include(const Vec3& point) {
        min = {std::min(min.x, point.x), std::min(min.y, point.y), std::min(min.z, point.z)};
        max = {std::max(max.x, point.x), std::max(max.y, point.y), std::max(max.z, point.z)};
    }
};

}  // namespace spinneret
