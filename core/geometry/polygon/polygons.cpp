#include "core/geometry/polygon/polygons.h"

namespace spinneret::polygon {
namespace {

bool liesFurtherLeft(const Point& a, const Point& b) {
    return std::pair(a.x, a.y) < std::pair(b.x, b.y);
}

}  // namespace

Bounds boundsOf(const Ring& ring) {
    Bounds bounds;
    for (const Point& point : ring) {
        bounds.include(point);
    }
    return bounds;
}

Bounds boundsOf(const Polygons& shape) {
    Bounds bounds;
    for (const Ring& ring : shape) {
        for (const Point& point : ring) {
            bounds.include(point);
        }
    }
    return bounds;
}

double areaOf(const Ring& ring) {
    double twice = 0;
    for (std::size_t index = 2; index < ring.size(); ++index) {
        twice += cross(ring[index - 1] - ring.front(), ring[index] - ring.front());
    }
    return twice / 2;
}

double areaOf(const Polygons& shape) {
    double area = 0;
    for (const Ring& ring : shape) {
        area += areaOf(ring);
    }
    return area;
}

double lengthOf(const Line& line) {
    double length = 0;
    for (std::size_t index = 1; index < line.size(); ++index) {
        length += distance(line[index - 1], line[index]);
    }
    return length;
}

double perimeterOf(const Ring& ring) {
    return ring.empty() ? 0 : lengthOf(ring) + distance(ring.back(), ring.front());
}

double perimeterOf(const Polygons& shape) {
    double length = 0;
    for (const Ring& ring : shape) {
        length += perimeterOf(ring);
    }
    return length;
}

/// Douglas and Peucker's method, from a start that does not depend on where the ring began.
Ring thinned(Ring ring, double tolerance) {
    if (ring.size() < 3) {
        return {};
    }
    std::ranges::rotate(ring, std::ranges::min_element(ring, liesFurtherLeft));
    ring.push_back(ring.front());
    Ring kept;
    std::size_t from = 0;
    for (std::vector<std::size_t> ends{ring.size() - 1}; !ends.empty();) {
        std::size_t worst = from;
        double worstSquare = tolerance * tolerance;
        for (std::size_t index = from + 1; index < ends.back(); ++index) {
            const Vec2 away =
                ring[index] - nearestOnSegment(ring[index], ring[from], ring[ends.back()]);
            if (dot(away, away) > worstSquare) {
                worstSquare = dot(away, away);
                worst = index;
            }
        }
        if (worst != from) {
            ends.push_back(worst);
            continue;
        }
        kept.push_back(ring[from]);
        from = ends.back();
        ends.pop_back();
    }
    return kept.size() < 3 ? Ring() : kept;
}

Polygons thinned(Polygons shape, double tolerance) {
    for (Ring& ring : shape) {
        ring = thinned(std::move(ring), tolerance);
    }
    std::erase(shape, Ring());
    return shape;
}

Ring convexHull(const Polygons& shape) {
    std::vector<Point> points;
    for (const Ring& ring : shape) {
        points.insert(points.end(), ring.begin(), ring.end());
    }
    std::ranges::sort(points, liesFurtherLeft);
    Ring hull;
    for (int side = 0; side < 2 && !points.empty(); ++side) {
        const std::size_t fixed = hull.size() + 1;
        for (const Point& point : points) {
            while (hull.size() > fixed &&
                   cross(hull.back() - hull[hull.size() - 2], point - hull.back()) <= 0) {
                hull.pop_back();
            }
            hull.push_back(point);
        }
        hull.pop_back();
        std::ranges::reverse(points);
    }
    return hull;
}

Polygons moved(Polygons shape, const Point& by) {
    for (Ring& ring : shape) {
        for (Point& point : ring) {
            point = {point.x + by.x, point.y + by.y};
        }
    }
    return shape;
}

Polygons scaled(Polygons shape, const Vec2& by) {
    for (Ring& ring : shape) {
        for (Point& point : ring) {
            point = rounded({point.x * by.x, point.y * by.y});
        }
    }
    return shape;
}

void append(Polygons& shape, const Polygons& more) {
    shape.insert(shape.end(), more.begin(), more.end());
}

RingSet::RingSet(Polygons shape) : shape_(std::move(shape)) {
    for (const Ring& ring : shape_) {
        bounds_.push_back(boundsOf(ring));
    }
}

Polygons RingSet::near(const Bounds& bounds) const {
    Polygons found;
    for (std::size_t index = 0; index < shape_.size(); ++index) {
        if (bounds_[index].meets(bounds)) {
            found.push_back(shape_[index]);
        }
    }
    return found;
}

}  // namespace spinneret::polygon
