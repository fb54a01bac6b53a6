#include "core/gcode/arc.h"

#include <numbers>

namespace spinneret::gcode {
namespace {

constexpr double kFullTurn = 2 * std::numbers::pi;

double angleOf(const Arc& arc, const Vec3& point) {
    return std::atan2(point.y - arc.centre.y, point.x - arc.centre.x);
}

double radiusOf(const Arc& arc) {
    return std::hypot(arc.from.x - arc.centre.x, arc.from.y - arc.centre.y);
}

/// How far the arc turns before it reaches `angle`. Its own start counts as a full circle.
double sweepTo(const Arc& arc, double angle) {
    const double difference = angle - angleOf(arc, arc.from);
    const double sweep =
        std::fmod((arc.clockwise ? -difference : difference) + 2 * kFullTurn, kFullTurn);
    return sweep < 1e-9 ? kFullTurn : sweep;
}

}  // namespace

std::optional<Arc> Arc::withRadius(const Vec3& from, const Vec3& to, double radius,
                                   bool clockwise) {
    const Vec3 chord = to - from;
    const double span = std::hypot(chord.x, chord.y);
    if (span == 0 || radius == 0) {
        return std::nullopt;
    }
    const double side = clockwise == (radius > 0) ? -1 : 1;
    const double reach = side * std::sqrt(std::max(radius * radius - span * span / 4, 0.0)) / span;
    const Vec3 centre{from.x + chord.x / 2 - chord.y * reach,
                      from.y + chord.y / 2 + chord.x * reach, 0};
    return Arc{from, to, centre, clockwise};
}

double Arc::length() const {
    return std::hypot(radiusOf(*this) * sweepTo(*this, angleOf(*this, to)), to.z - from.z);
}

void Arc::extend(Box& box) const {
    const double radius = radiusOf(*this);
    const double sweep = sweepTo(*this, angleOf(*this, to));
    for (int quarter = 0; quarter < 4; ++quarter) {
        const double angle = quarter * kFullTurn / 4;
        if (sweepTo(*this, angle) <= sweep) {
            box.include(
                {centre.x + radius * std::cos(angle), centre.y + radius * std::sin(angle), to.z});
        }
    }
}

}  // namespace spinneret::gcode
