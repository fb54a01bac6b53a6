#pragma once

#include "core/geometry/polygon/boundary.h"
#include "core/slicer/planar/options.h"

namespace spinneret::slicer {

/// Finds ways across one layer that cross no wall.
class Comb {
public:
    Comb() = default;

    /// `hidden` is what lies within the outer walls, which are `width` wide.
    Comb(const Polygons& outline, const Polygons& hidden, double width)
        : outline_(outline), hidden_(hidden), width_(width) {}

    /// The points to pass on the way. Nothing if the nozzle must retract, and go straight.
    std::optional<std::vector<Vec2>> findWay(const Vec2& from, const Vec2& to) const;

    const polygon::Boundary& outline() const {
        return outline_;
    }

private:
    std::optional<Vec2> stepInside(const Vec2& point) const;
    std::optional<std::vector<Vec2>> followEdges(const Vec2& from, const Vec2& to) const;
    std::vector<Vec2> straightened(const std::vector<Vec2>& way) const;

    polygon::Boundary outline_;
    polygon::Boundary hidden_;
    double width_ = 0;
};

}  // namespace spinneret::slicer
