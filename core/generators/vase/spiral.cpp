#include "core/generators/vase/spiral.h"

#include <algorithm>
#include <cmath>

namespace spinneret::vase {
namespace {

ProfilePoint between(const ProfilePoint& from, const ProfilePoint& to, double share) {
    return {from.radius + (to.radius - from.radius) * share, from.z + (to.z - from.z) * share};
}

}  // namespace

Spiral::Spiral(const Profile& profile, double startZ, TurnLimits limits, Frame frame) {
    // The profile starts at 0 and startZ is above that, so a point lies on either side.
    const auto above = std::ranges::lower_bound(profile, startZ, {}, &ProfilePoint::z);
    const ProfilePoint& below = *std::prev(above);
    const double share = (startZ - below.z) / (above->z - below.z);
    knots_.push_back({0, {between(below, *above, share).radius, startZ}});

    for (auto point = above; point != profile.end(); ++point) {
        const Knot& last = knots_.back();
        const double height = point->z - last.point.z;
        const double twist = limits.twistPerMm * height;
        const double step = std::abs(point->radius - last.point.radius) +
                            limits.twistStep(std::max(point->radius, last.point.radius), height);
        // A polygon's side does not rise evenly by angle, so a twist also costs some of the rise.
        const double cost =
            std::max(step / limits.radialStep, height / limits.rise + 3 * std::abs(twist)) -
            (frame == Frame::Section ? twist : 0);
        if (last.turn + cost > last.turn) {
            knots_.push_back({last.turn + cost, *point});
        }
    }
}

ProfilePoint Spiral::Cursor::at(double turn) {
    const std::vector<Knot>& knots = *knots_;
    while (next_ < knots.size() && knots[next_].turn <= turn) {
        ++next_;
    }
    if (next_ == 0) {
        return knots.front().point;
    }
    if (next_ == knots.size()) {
        return knots.back().point;
    }
    const Knot& from = knots[next_ - 1];
    const Knot& to = knots[next_];
    return between(from.point, to.point, (turn - from.turn) / (to.turn - from.turn));
}

}  // namespace spinneret::vase
