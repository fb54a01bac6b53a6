#pragma once

#include <numbers>
#include <string>
#include <string_view>
#include <vector>

#include "core/machine/head.h"

namespace spinneret::toolpath {

enum class ExtrusionRole {
    Skirt,
    ExternalPerimeter,
    Perimeter,
    Skin,
    Infill,
    Gap,
    Bridge,
    Support,
    Brim,
    Raft,
    Tower
};

/// How the nozzle gets to a path's start.
enum class Approach {
    /// It retracts unless the way is very short.
    ByDistance,
    Plain,
    Retracted,
};

/// A bead is a rectangle with round sides.
constexpr double extrusionArea(double width, double height) {
    return height * (width - height) + std::numbers::pi * height * height / 4;
}

/// Plastic laid in a line or an arc from where the last bead ended.
struct Extrusion {
    Vec3 to;
    double width = 0;
    double height = 0;
    double mmPerMinute = 0;
    /// From 0 to 255.
    int fan = 0;
    /// For an arc: its centre, and how far it goes round, in radians anticlockwise.
    Vec3 centre;
    double sweep = 0;
    /// Of the head at its end.
    Attitude attitude;

    double area() const {
        return extrusionArea(width, height);
    }

    double lengthFrom(const Vec3& from) const {
        if (sweep == 0) {
            return distance(from, to);
        }
        return std::hypot(sweep * std::hypot(to.x - centre.x, to.y - centre.y), to.z - from.z);
    }
};

struct Waypoint {
    Vec3 at;
    Attitude attitude;
};

/// Beads laid without a break. A path that starts where the last one ended continues it.
struct Path {
    ExtrusionRole role = ExtrusionRole::ExternalPerimeter;
    int layer = 0;
    Vec3 start;
    std::vector<Extrusion> extrusions;
    Approach approach = Approach::ByDistance;
    /// The points to pass on the way to the start.
    std::vector<Vec3> via;
    std::size_t tool = 0;
    /// The name of the model that it belongs to, where a job has several.
    std::string_view object;
    /// Where layers are not level: the whole travel, up to the start, in place of `via`.
    std::vector<Waypoint> way;
    /// How the nozzle would hit the part on it, if it would.
    std::string hazard;
};

/// Takes a toolpath one path at a time, so that no generator holds a whole job.
class PathSink {
public:
    virtual ~PathSink() = default;
    virtual void add(const Path& path) = 0;
};

/// The width at which a bead has the area of the nozzle's hole.
constexpr double naturalWidth(double nozzle, double height) {
    return height - std::numbers::pi * (height * height - nozzle * nozzle) / (4 * height);
}

/// The distance at which neighbouring beads fill each other's round sides.
constexpr double extrusionPitch(double width, double height) {
    return extrusionArea(width, height) / height;
}

constexpr double widthForPitch(double pitch, double height) {
    return pitch + height * (1 - std::numbers::pi / 4);
}

}  // namespace spinneret::toolpath
