#pragma once

#include <random>

#include "core/geometry/polygon/boundary.h"
#include "core/geometry/polygon/point_pool.h"
#include "core/slicer/planar/options.h"

namespace spinneret::slicer {

/// Chooses where outer walls start, layer by layer.
class Seams {
public:
    explicit Seams(Seam mode) : mode_(mode) {}

    /// `below` is the outline of the layer below, and must last until the next call.
    void startLayer(const polygon::Boundary& below);

    /// `nozzle` is where the nozzle comes from.
    Vec2 choose(const Ring& ring, const Vec2& nozzle);

    /// Whether it follows the nozzle, and so cannot be known ahead.
    bool followsNozzle() const {
        return mode_ == Seam::Nearest;
    }

private:
    double costAt(const Ring& ring, std::size_t index, const Vec2& nozzle) const;

    Seam mode_;
    const polygon::Boundary* below_ = nullptr;
    polygon::PointPool seamsBelow_;
    polygon::PointPool seams_;
    std::minstd_rand random_;
};

}  // namespace spinneret::slicer
