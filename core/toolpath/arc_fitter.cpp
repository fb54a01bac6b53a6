#include "core/toolpath/arc_fitter.h"

#include <optional>
#include <span>

namespace spinneret::toolpath {
namespace {

using Extrusions = std::span<const Extrusion>;

constexpr std::size_t kFewestExtrusions = 3;
constexpr double kLargestSag = 0.01;
constexpr double kZTolerance = 0.001;
constexpr double kFlowTolerance = 0.004;
/// Firmware works out a very flat arc in floats, which are too coarse for it.
constexpr double kLargestRadius = 1000;

double crossOf(const Vec3& a, const Vec3& b) {
    return a.x * b.y - a.y * b.x;
}

Vec3 flat(const Vec3& point) {
    return {point.x, point.y, 0};
}

std::optional<Vec3> centreThrough(const Vec3& a, const Vec3& b, const Vec3& c) {
    const Vec3 u = flat(b - a);
    const Vec3 v = flat(c - a);
    const double twiceArea = 2 * crossOf(u, v);
    const Vec3 offset{v.y * dot(u, u) - u.y * dot(v, v), u.x * dot(v, v) - v.x * dot(u, u), 0};
    if (distance({}, offset) >= kLargestRadius * std::abs(twiceArea)) {
        return std::nullopt;
    }
    return flat(a) + offset * (1 / twiceArea);
}

bool isLike(const Extrusion& one, const Extrusion& other) {
    return one.fan == other.fan && one.mmPerMinute == other.mmPerMinute &&
           std::abs(one.area() - other.area()) <= kFlowTolerance * other.area();
}

/// Half a turn at most, so that no rounding of its ends can make it a whole one, or none.
std::optional<Extrusion> fitArc(const Vec3& from, Extrusions extrusions) {
    Extrusion arc = extrusions[extrusions.size() / 2];
    const auto centre =
        centreThrough(from, extrusions[(extrusions.size() - 1) / 2].to, extrusions.back().to);
    if (!centre) {
        return std::nullopt;
    }
    const double radius = distance(flat(from), *centre);
    std::vector<double> angles{0};
    Vec3 spoke = flat(from) - *centre;
    for (const Extrusion& extrusion : extrusions) {
        const Vec3 next = flat(extrusion.to) - *centre;
        const double step = std::atan2(crossOf(spoke, next), dot(spoke, next));
        if (!isLike(extrusion, arc) || std::abs(distance({}, next) - radius) > kArcTolerance ||
            radius * step * step / 8 > kLargestSag || step * angles.back() < 0) {
            return std::nullopt;
        }
        angles.push_back(angles.back() + step);
        spoke = next;
    }
    arc.to = extrusions.back().to;
    arc.centre = *centre;
    arc.sweep = angles.back();
    for (std::size_t index = 0; index < extrusions.size(); ++index) {
        const double z = std::lerp(from.z, arc.to.z, angles[index + 1] / arc.sweep);
        if (std::abs(z - extrusions[index].to.z) > kZTolerance) {
            return std::nullopt;
        }
    }
    const bool worthIt = std::abs(arc.sweep) < 0.55 * kFullTurn && distance(from, arc.to) > 0.5;
    return worthIt ? std::optional(arc) : std::nullopt;
}

void addFitted(const Vec3& from, Extrusions extrusions, std::vector<Extrusion>& fitted) {
    if (extrusions.size() < kFewestExtrusions) {
        fitted.insert(fitted.end(), extrusions.begin(), extrusions.end());
    } else if (const auto arc = fitArc(from, extrusions)) {
        fitted.push_back(*arc);
    } else {
        const std::size_t half = extrusions.size() / 2;
        addFitted(from, extrusions.first(half), fitted);
        addFitted(extrusions[half - 1].to, extrusions.subspan(half), fitted);
    }
}

}  // namespace

Path withArcs(const Path& path) {
    Path fitted{path.role, path.layer, path.start, {}};
    addFitted(path.start, path.extrusions, fitted.extrusions);
    return fitted;
}

}  // namespace spinneret::toolpath
