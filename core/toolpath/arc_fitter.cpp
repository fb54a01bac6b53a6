#include "core/toolpath/arc_fitter.h"

#include <optional>
#include <span>

namespace spinneret::toolpath {
namespace {

using Beads = std::span<const Bead>;

constexpr std::size_t kFewestBeads = 3;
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

bool isLike(const Bead& one, const Bead& other) {
    return one.fan == other.fan && one.mmPerMinute == other.mmPerMinute &&
           std::abs(one.area() - other.area()) <= kFlowTolerance * other.area();
}

/// Half a turn at most, so that no rounding of its ends can make it a whole one, or none.
std::optional<Bead> fitArc(const Vec3& from, Beads beads) {
    Bead arc = beads[beads.size() / 2];
    const auto centre = centreThrough(from, beads[(beads.size() - 1) / 2].to, beads.back().to);
    if (!centre) {
        return std::nullopt;
    }
    const double radius = distance(flat(from), *centre);
    std::vector<double> angles{0};
    Vec3 spoke = flat(from) - *centre;
    for (const Bead& bead : beads) {
        const Vec3 next = flat(bead.to) - *centre;
        const double step = std::atan2(crossOf(spoke, next), dot(spoke, next));
        if (!isLike(bead, arc) || std::abs(distance({}, next) - radius) > kArcTolerance ||
            radius * step * step / 8 > kLargestSag || step * angles.back() < 0) {
            return std::nullopt;
        }
        angles.push_back(angles.back() + step);
        spoke = next;
    }
    arc.to = beads.back().to;
    arc.centre = *centre;
    arc.sweep = angles.back();
    for (std::size_t index = 0; index < beads.size(); ++index) {
        const double z = std::lerp(from.z, arc.to.z, angles[index + 1] / arc.sweep);
        if (std::abs(z - beads[index].to.z) > kZTolerance) {
            return std::nullopt;
        }
    }
    const bool worthIt = std::abs(arc.sweep) < 0.55 * kFullTurn && distance(from, arc.to) > 0.5;
    return worthIt ? std::optional(arc) : std::nullopt;
}

void addFitted(const Vec3& from, Beads beads, std::vector<Bead>& fitted) {
    if (beads.size() < kFewestBeads) {
        fitted.insert(fitted.end(), beads.begin(), beads.end());
    } else if (const auto arc = fitArc(from, beads)) {
        fitted.push_back(*arc);
    } else {
        const std::size_t half = beads.size() / 2;
        addFitted(from, beads.first(half), fitted);
        addFitted(beads[half - 1].to, beads.subspan(half), fitted);
    }
}

}  // namespace

Path withArcs(const Path& path) {
    Path fitted{path.role, path.layer, path.start, {}};
    addFitted(path.start, path.beads, fitted.beads);
    return fitted;
}

}  // namespace spinneret::toolpath
