#include "core/postprocess/arc_fit.h"

#include "core/gcode/arc.h"

namespace spinneret::postprocess {
namespace {

/// Marlin works in 32-bit floats, which get too coarse for a centre further away.
constexpr double kLargestRadius = 1000;
/// An arc that nearly closes could be taken for one that has hardly begun.
constexpr double kLargestSweep = 0.97 * kFullTurn;
/// A move's filament may differ from the arc's by this share, and by the rounding of its numbers.
constexpr double kFlowTolerance = 0.05;
constexpr double kPlaceRounding = 0.002;
constexpr double kFilamentRounding = 1e-5;

double crossInPlane(const Vec3& a, const Vec3& b) {
    return a.x * b.y - a.y * b.x;
}

Vec3 flat(const Vec3& point) {
    return {point.x, point.y, 0};
}

double lengthOf(const Vec3& step) {
    return std::sqrt(dot(step, step));
}

std::optional<FittedArc> circleThrough(const Vec3& start, const Vec3& middle, const Vec3& end) {
    const Vec3 a = flat(middle - start);
    const Vec3 b = flat(end - start);
    const double bend = 2 * crossInPlane(a, b);
    if (std::abs(bend) < 1e-12) {
        return std::nullopt;
    }
    const auto rounded = [](double value) {
        return std::round(value * 1000) / 1000;
    };
    return FittedArc{rounded((b.y * dot(a, a) - a.y * dot(b, b)) / bend),
                     rounded((a.x * dot(b, b) - b.x * dot(a, a)) / bend), bend < 0};
}

bool feedsEvenly(std::span<const Waypoint> path) {
    double length = 0;
    double filament = 0;
    for (std::size_t index = 1; index < path.size(); ++index) {
        length += distance(path[index - 1].place, path[index].place);
        filament += path[index].filament;
    }
    const double rate = filament / length;
    for (std::size_t index = 1; index < path.size(); ++index) {
        const double due = rate * distance(path[index - 1].place, path[index].place);
        const double allowed = due * kFlowTolerance + rate * kPlaceRounding + kFilamentRounding;
        if (std::abs(path[index].filament - due) > allowed) {
            return false;
        }
    }
    return true;
}

}  // namespace

std::optional<FittedArc> fitArc(std::span<const Waypoint> path, double tolerance) {
    const Vec3& start = path.front().place;
    const Vec3& end = path.back().place;
    const auto fit = circleThrough(start, path[path.size() / 2].place, end);
    if (!fit) {
        return std::nullopt;
    }
    const Vec3 centre = start + Vec3{fit->i, fit->j, 0};
    const gcode::Arc arc(start, end, centre, fit->clockwise);
    const double radius = arc.radius();
    if (radius > kLargestRadius || radius < tolerance || std::abs(arc.sweep()) > kLargestSweep) {
        return std::nullopt;
    }

    // The firmware's own chords lie inside the arc, and use up some of the tolerance.
    const double sag = radius * (1 - std::cos(arc.sweep() / static_cast<double>(arc.chords()) / 2));
    double turned = 0;
    Vec3 before = flat(start - centre);
    for (const Waypoint& point : path.subspan(1)) {
        const Vec3 spoke = flat(point.place - centre);
        const double turn = std::atan2(crossInPlane(before, spoke), dot(before, spoke));
        turned += turn;
        // A straight move is furthest outside the circle at an end, and inside it near its middle.
        const double outside = std::max(lengthOf(before), lengthOf(spoke)) - radius + sag;
        const double inside =
            radius - std::min(lengthOf(before), lengthOf(spoke)) * std::cos(turn / 2);
        const double zOff = point.place.z - start.z - (end.z - start.z) * turned / arc.sweep();
        const double off = std::max(outside, inside);
        if (turn * arc.sweep() <= 0 || off * off + zOff * zOff > tolerance * tolerance) {
            return std::nullopt;
        }
        before = spoke;
    }
    const bool oneTurn = std::abs(turned - arc.sweep()) < 1e-3;
    return oneTurn && feedsEvenly(path) ? fit : std::nullopt;
}

}  // namespace spinneret::postprocess
