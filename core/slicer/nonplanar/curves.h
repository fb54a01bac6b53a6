#pragma once

#include <vector>

#include "core/machine/head.h"
#include "core/slicer/nonplanar/segment.h"

namespace spinneret::nonplanar {

/// The nozzle at a point of a layer.
struct Pose {
    Vec3 flat;
    Vec3 at;
    Frame frame;
    Attitude attitude;
};

/// Maps the straight lines of a segment's flat space back, in as few pieces as keep the tolerance.
class Curves {
public:
    /// If the head `turns`, a piece must not change its direction by much.
    Curves(const Segment& segment, bool turns);

    const Geometry& geometry() const {
        return geometry_;
    }

    /// With no attitude yet.
    Pose poseAt(const Vec3& flat) const;

    /// Adds the poses from the last of `poses` up to `flat`.
    void extend(std::vector<Pose>& poses, const Vec3& flat) const;

private:
    void divide(std::vector<Pose>& poses, const Pose& to, int pieces) const;
    int piecesFor(const Pose& from, const Pose& to) const;

    const Geometry& geometry_;
    double tolerance_;
    double leastPiecesPerMm_;
    bool turns_;
};

}  // namespace spinneret::nonplanar
