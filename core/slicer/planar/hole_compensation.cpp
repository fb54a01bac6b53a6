#include "core/slicer/planar/hole_compensation.h"

#include "core/geometry/polyhole.h"
#include "core/slicer/planar/cut.h"
#include "core/toolpath/toolpath.h"

namespace spinneret::slicer {
namespace {

/// How near to its centre a round hole's side may come, as a share of its radius. A polygon of
/// ten sides passes, and a nut's hexagon or an octagon does not.
constexpr double kRoundEnough = 0.945;
constexpr double kPolyholeTolerance = 0.1;

struct Circle {
    Vec2 centre;
    double radius = 0;
};

std::optional<Circle> asRoundHole(const Ring& ring) {
    const double area = areaOf(ring);
    if (area >= 0) {
        return std::nullopt;
    }
    Circle circle;
    Vec2 from = ring.back();
    for (const Point& to : ring) {
        circle.centre = circle.centre + (from + to) * (cross(from, to) / (6 * area));
        from = to;
    }
    double nearest = INFINITY;
    for (const Point& to : ring) {
        // A model's corners lie on the circle that was meant.
        circle.radius = std::max(circle.radius, distance(circle.centre, to));
        nearest =
            std::min(nearest, distance(circle.centre, nearestOnSegment(circle.centre, from, to)));
        from = to;
    }
    return nearest + kOutlineTolerance >= kRoundEnough * circle.radius ? std::optional(circle)
                                                                       : std::nullopt;
}

Ring holeOf(const Vec2& centre, double radius, int sides) {
    Ring ring;
    for (int corner = 0; corner < sides; ++corner) {
        ring.push_back(rounded(centre + polygon::atAngle(-kFullTurn * corner / sides) * radius));
    }
    return ring;
}

}  // namespace

void compensateHoles(Polygons& outline, const Options& options, std::size_t tool, double height) {
    if (options.holeCompensation == HoleCompensation::Off) {
        return;
    }
    const double width = options.extrusionOf(tool, height).width;
    Polygons widened;
    const auto redraw = [&](const Ring& ring) {
        const auto hole = asRoundHole(ring);
        if (!hole || hole->radius < kPolyholeTolerance * kPerMm) {
            return false;
        }
        if (options.holeCompensation == HoleCompensation::Arc) {
            // The innermost bead runs half its width outside this.
            const double radius = std::hypot(width, 2 * hole->radius) / 2;
            const auto sides = static_cast<int>(
                std::ceil(std::numbers::pi / std::acos(1 - kOutlineTolerance / 2 / radius)));
            widened.push_back(holeOf(hole->centre, radius, sides));
        } else {
            const Polyhole drawn =
                polyholeFor(2 * hole->radius / kPerMm, kPolyholeTolerance,
                            toolpath::naturalWidth(options.tools[tool].nozzle, height));
            widened.push_back(holeOf(hole->centre, drawn.diameter * kPerMm / 2, drawn.sides));
        }
        return true;
    };
    // A pin that stands in a hole is not part of what the hole is cut from.
    Polygons redrawn;
    for (Polygons& island : splitIslands(outline)) {
        widened.clear();
        std::erase_if(island, redraw);
        append(redrawn, subtract(island, widened));
    }
    outline = redrawn;
}

}  // namespace spinneret::slicer
