#pragma once

#include <optional>
#include <span>

#include "core/geometry/vec3.h"

namespace spinneret::postprocess {

/// The end of a straight move.
struct Waypoint {
    Vec3 place;
    /// Fed on the way to it.
    double filament = 0;
};

struct FittedArc {
    /// From the start, and rounded as it is written.
    double i = 0;
    double j = 0;
    bool clockwise = false;
};

/// The arc from the first of `path` to the last, if it stays within `tolerance` of all the moves
/// between, and they feed filament evenly. It may be a helix.
std::optional<FittedArc> fitArc(std::span<const Waypoint> path, double tolerance);

}  // namespace spinneret::postprocess
