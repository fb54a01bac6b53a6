#pragma once

#include <cstddef>
#include <vector>

#include "core/generators/vase/profile.h"
#include "core/geometry/vec3.h"

namespace spinneret::vase {

/// The most that one turn may differ from the turn below it, in mm.
struct TurnLimits {
    double rise = 0;
    double radialStep = 0;
    /// In turns. A section that twists moves the wall in or out, as steeply as it leaves the
    /// circle: by `steepness` mm for each radian, and by `steepnessPerRadius` for each mm of
    /// radius.
    double twistPerMm = 0;
    double steepness = 0;
    double steepnessPerRadius = 0;

    double twistStep(double radius, double height) const {
        return (steepness + steepnessPerRadius * radius) * kFullTurn * std::abs(twistPerMm) *
               height;
    }
};

/// The solver: how far round the nozzle has gone at each place on the profile.
///
/// Each piece of the profile costs max(|Δr| / radialStep, Δz / rise) of a turn, and the angle is
/// the running sum. Two places one turn apart therefore differ by no more than the limits, at
/// every angle and however fine the detail between them. What a twist moves the wall counts as Δr.
class Spiral {
public:
    struct Knot {
        double turn = 0;
        ProfilePoint point;
    };

    /// What the angle is counted from. They differ only with a twist.
    enum class Frame { Bed, Section };

    /// Starts where the profile passes `startZ`, which must not be above its top.
    Spiral(const Profile& profile, double startZ, TurnLimits limits, Frame frame);

    double turns() const {
        return knots_.back().turn;
    }

    const std::vector<Knot>& knots() const {
        return knots_;
    }

    /// Reads the spiral at turns that never decrease, in constant time on average.
    class Cursor {
    public:
        explicit Cursor(const Spiral& spiral) : knots_(&spiral.knots_) {}

        /// Before the start and past the end, the spiral stays level.
        ProfilePoint at(double turn);

    private:
        const std::vector<Knot>* knots_;
        std::size_t next_ = 0;
    };

private:
    std::vector<Knot> knots_;
};

}  // namespace spinneret::vase
