#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

/// Shapes in a plane, in micrometres. Only clipping.cpp knows the library behind them.
namespace spinneret::polygon {

inline constexpr double kPerMm = 1000;
inline constexpr double kPerSquareMm = kPerMm * kPerMm;

struct Vec2 {
    double x = 0;
    double y = 0;
};

struct Point {
    std::int32_t x = 0;
    std::int32_t y = 0;

    operator Vec2() const {
        return {static_cast<double>(x), static_cast<double>(y)};
    }

    bool operator==(const Point&) const = default;
};

inline Point rounded(const Vec2& point) {
    return {static_cast<std::int32_t>(std::lrint(point.x)),
            static_cast<std::int32_t>(std::lrint(point.y))};
}

inline Vec2 operator+(const Vec2& a, const Vec2& b) {
    return {a.x + b.x, a.y + b.y};
}

inline Vec2 operator-(const Vec2& a, const Vec2& b) {
    return {a.x - b.x, a.y - b.y};
}

inline Vec2 operator*(const Vec2& a, double factor) {
    return {a.x * factor, a.y * factor};
}

inline double dot(const Vec2& a, const Vec2& b) {
    return a.x * b.x + a.y * b.y;
}

inline double cross(const Vec2& a, const Vec2& b) {
    return a.x * b.y - a.y * b.x;
}

inline double distance(const Vec2& a, const Vec2& b) {
    return std::sqrt(dot(b - a, b - a));
}

/// Of length 1, or 0 if the two are one.
inline Vec2 direction(const Vec2& from, const Vec2& to) {
    return (to - from) * (1 / std::max(distance(from, to), 1e-9));
}

inline Vec2 leftOf(const Vec2& way) {
    return {-way.y, way.x};
}

inline Vec2 atAngle(double radians) {
    return {std::cos(radians), std::sin(radians)};
}

inline Vec2 nearestOnSegment(const Vec2& point, const Vec2& from, const Vec2& to) {
    const Vec2 way = to - from;
    return from +
           way * std::clamp(dot(point - from, way) / std::max(dot(way, way), 1e-9), 0.0, 1.0);
}

using Line = std::vector<Point>;
/// Its last point joins its first. The inside is on its left, so a hole runs clockwise.
using Ring = std::vector<Point>;
using Polygons = std::vector<Ring>;

struct Bounds {
    static constexpr double kFar = std::numeric_limits<double>::infinity();

    Vec2 min{kFar, kFar};
    Vec2 max{-kFar, -kFar};

    void include(const Vec2& point) {
        min = {std::min(min.x, point.x), std::min(min.y, point.y)};
        max = {std::max(max.x, point.x), std::max(max.y, point.y)};
    }

    bool meets(const Bounds& other) const {
        return min.x <= other.max.x && other.min.x <= max.x && min.y <= other.max.y &&
               other.min.y <= max.y;
    }

    Bounds grown(double by) const {
        return {min - Vec2{by, by}, max + Vec2{by, by}};
    }

    Vec2 centre() const {
        return (min + max) * 0.5;
    }

    Ring ring() const {
        return {rounded(min), rounded({max.x, min.y}), rounded(max), rounded({min.x, max.y})};
    }
};

Bounds boundsOf(const Ring& ring);
Bounds boundsOf(const Polygons& shape);
/// Negative for a hole.
double areaOf(const Ring& ring);
double areaOf(const Polygons& shape);
double lengthOf(const Line& line);
double perimeterOf(const Ring& ring);
double perimeterOf(const Polygons& shape);

/// With as few points as keep it within `tolerance`. A ring that collapses comes back empty.
Ring thinned(Ring ring, double tolerance);
Polygons thinned(Polygons shape, double tolerance);

Ring convexHull(const Polygons& shape);

void append(Polygons& shape, const Polygons& more);

Polygons moved(Polygons shape, const Point& by);
Polygons scaled(Polygons shape, const Vec2& by);

/// All that any ring winds round, in either direction.
Polygons unite(const Polygons& rings);
Polygons unite(const Polygons& one, const Polygons& other);
Polygons intersect(const Polygons& one, const Polygons& other);
Polygons subtract(const Polygons& from, const Polygons& taken);

enum class Corners { Sharp, Round };

/// Grown by `by`, or shrunk if that is negative.
Polygons offset(const Polygons& shape, double by, Corners corners = Corners::Sharp);

/// Each is an outer ring with its holes.
std::vector<Polygons> splitIslands(Polygons shape);

/// A shape of many rings, of which only those near some place are wanted at a time.
class RingSet {
public:
    explicit RingSet(Polygons shape = {});

    /// The same as the whole shape within `bounds`.
    Polygons near(const Bounds& bounds) const;

    const Polygons& all() const {
        return shape_;
    }

private:
    Polygons shape_;
    std::vector<Bounds> bounds_;
};

}  // namespace spinneret::polygon
