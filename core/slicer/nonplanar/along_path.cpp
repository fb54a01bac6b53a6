#include <fmt/core.h>

#include "core/slicer/nonplanar/geometries.h"
#include "core/slicer/nonplanar/place.h"

namespace spinneret::nonplanar {
namespace {

constexpr std::size_t kMostPathPoints = 100;
constexpr double kStraightEnough = 1e-6;

/// A straight or circular part of the path.
struct Stretch {
    /// The plane at its start, with z along the path.
    Transform start;
    double firstLevel = 0;
    double length = 0;
    /// For a bend: its radius, and the way to its centre, in the plane's own x and y.
    double radius = 0;
    Vec3 inward;

    /// For a point in the plane's own x and y, at z along the stretch.
    Vec3 place(const Vec3& own) const {
        if (radius == 0) {
            return start(own);
        }
        const double arm = radius - dot(own, inward);
        const double angle = own.z / radius;
        return start(Vec3{own.x, own.y, arm * std::sin(angle)} +
                     inward * (arm * (1 - std::cos(angle))));
    }

    Vec3 locate(const Vec3& point) const {
        const Vec3 own = start.turnBack(point - start.shift);
        if (radius == 0) {
            return own;
        }
        const double back = radius - dot(own, inward);
        return Vec3{own.x, own.y, std::atan2(own.z, back) * radius} +
               inward * (back - std::hypot(back, own.z));
    }

    Transform end() const {
        const Vec3 middle = place({0, 0, length});
        const Vec3 x = place({1, 0, length}) - middle;
        const Vec3 y = place({0, 1, length}) - middle;
        return {x, y, cross(x, y), middle};
    }
};

/// It goes on straight before its first stretch and after its last, which are straight.
class PlanesAlong : public Geometry {
public:
    explicit PlanesAlong(std::vector<Stretch> stretches) : stretches_(std::move(stretches)) {
        traits_.changesShape = true;
        traits_.anchor = 0;
    }

    Vec3 forward(const Vec3& point) const override {
        Vec3 best;
        double nearest = Box::kFar;
        for (const Stretch& stretch : stretches_) {
            const Vec3 own = stretch.locate(point);
            const bool isBefore = own.z < -1e-9 && &stretch != &stretches_.front();
            const bool isBeyond = own.z > stretch.length + 1e-9 && &stretch != &stretches_.back();
            if (!isBefore && !isBeyond && levelLength(own) < nearest) {
                nearest = levelLength(own);
                best = own + Vec3{0, 0, stretch.firstLevel};
            }
        }
        return best;
    }

    Vec3 inverse(const Vec3& flat) const override {
        const Stretch& stretch = *std::prev(std::ranges::upper_bound(
            stretches_.begin() + 1, stretches_.end(), flat.z, {}, &Stretch::firstLevel));
        return stretch.place(flat - Vec3{0, 0, stretch.firstLevel});
    }

private:
    std::vector<Stretch> stretches_;
};

/// How far from a corner its bend may begin, on the leg from point `leg` to the next.
double roomOn(const std::vector<Vec3>& points, std::size_t leg) {
    const bool isShared = leg > 0 && leg + 2 < points.size();
    return distance(points[leg], points[leg + 1]) / (isShared ? 2 : 1);
}

}  // namespace

std::unique_ptr<Geometry> makePlanesAlong(const std::vector<Vec3>& points,
                                          std::optional<double> bendRadius) {
    if (points.size() < 2 || points.size() > kMostPathPoints ||
        std::ranges::adjacent_find(points) != points.end()) {
        throw InputError(fmt::format(
            "path needs 2 to {} points, each unlike the one before, as in 0,0,0 0,0,30 30,0,30.",
            kMostPathPoints));
    }
    std::vector<Stretch> stretches;
    Transform plane = Transform::uprightTo(points[1] - points[0]);
    plane.shift = points[0];
    double level = 0;
    const auto add = [&](double length, double radius, const Vec3& inward) {
        plane = stretches.emplace_back(Stretch{plane, level, length, radius, inward}).end();
        level += length;
    };
    for (std::size_t corner = 1; corner + 1 < points.size(); ++corner) {
        const Vec3 onward = plane.turnBack(unit(points[corner + 1] - points[corner]));
        const double angle = std::atan2(levelLength(onward), onward.z);
        if (angle < kStraightEnough) {
            continue;
        }
        const double room = std::min(roomOn(points, corner - 1), roomOn(points, corner));
        const double radius = bendRadius.value_or(room / std::tan(angle / 2));
        const double lead = radius * std::tan(angle / 2);
        if (lead > room + 1e-6 || radius < 0.1) {
            throw PlacedError("path has no room for its bend", points[corner],
                              "Make the corner gentler, or bend_radius smaller.");
        }
        add(std::max(distance(plane.shift, points[corner]) - lead, 0.0), 0, {});
        add(radius * angle, radius, unit({onward.x, onward.y, 0}));
    }
    add(0, 0, {});
    return std::make_unique<PlanesAlong>(std::move(stretches));
}

}  // namespace spinneret::nonplanar
