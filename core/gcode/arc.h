#pragma once

#include <optional>

#include "core/base/geometry.h"

namespace spinneret::gcode {

/// A circular or helical move in the XY plane.
struct Arc {
    Vec3 from;
    Vec3 to;
    /// Its z is not used.
    Vec3 centre;
    bool clockwise = false;

    /// The arc that `G2 R..` or `G3 R..` means. A negative radius takes the long way round.
    static std::optional<Arc> withRadius(const Vec3& from, const Vec3& to, double radius,
                                         bool clockwise);

    double length() const;

    /// Grows `box` by the places where the arc reaches furthest in X and Y.
    void extend(Box& box) const;
};

}  // namespace spinneret::gcode
