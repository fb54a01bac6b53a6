#include "core/slicer/nonplanar/geometries.h"

namespace spinneret::nonplanar {
namespace {

using std::numbers::pi;

class Planes : public Geometry {
public:
    explicit Planes(const Vec3& normal) : axes_(Transform::uprightTo(normal)) {
        traits_.isPlane = true;
    }

    Vec3 forward(const Vec3& point) const override {
        return axes_.turnBack(point);
    }

    Vec3 inverse(const Vec3& flat) const override {
        return axes_.turn(flat);
    }

private:
    Transform axes_;
};

class Cones : public Geometry {
public:
    Cones(const Vec3& centre, double slope)
        : centre_{centre.x, centre.y, 0},
          rise_(std::tan(slope)),
          cosine_(std::cos(slope)),
          // A cone cannot lie flat. This shares the error between beads along and across its slope.
          spread_(1 / std::sqrt(cosine_)) {
        traits_.turnsAboutOrigin = true;
    }

    Vec3 forward(const Vec3& point) const override {
        const Vec3 from = point - centre_;
        return {from.x * spread_, from.y * spread_,
                (point.z + rise_ * levelLength(from)) * cosine_};
    }

    Vec3 inverse(const Vec3& flat) const override {
        const Vec3 from{flat.x / spread_, flat.y / spread_, 0};
        return centre_ + Vec3{from.x, from.y, flat.z / cosine_ - rise_ * levelLength(from)};
    }

    /// Its slope holds at the very tip too.
    Frame frameAt(const Vec3& flat) const override {
        const double aside = levelLength(flat);
        const Vec3 outward = aside > 0 ? Vec3{flat.x / aside, flat.y / aside, 0} : Vec3{1, 0, 0};
        return {outward * (rise_ * cosine_) + Vec3{0, 0, cosine_}};
    }

private:
    Vec3 centre_;
    double rise_;
    double cosine_;
    double spread_;
};

/// Unrolled at the largest radius.
class Cylinders : public Geometry {
public:
    Cylinders(const Vec3& centre, const Vec3& axis, const Box& space)
        : centre_(centre), axes_(Transform::uprightTo(axis)) {
        traits_.period = std::ceil(kFullTurn * distance({}, space.reachFrom(centre)));
        radius_ = traits_.period / kFullTurn;
        // The layers of a lying cylinder join underneath it.
        const Vec3 up = axes_.turnBack({0, 0, 1});
        firstAngle_ = levelLength(up) > 1e-6 ? std::atan2(up.y, up.x) : -pi / 2;
    }

    Vec3 forward(const Vec3& point) const override {
        const Vec3 own = axes_.turnBack(point - centre_);
        const double angle = std::remainder(std::atan2(own.y, own.x) - firstAngle_, kFullTurn);
        return {angle * radius_, own.z, levelLength(own)};
    }

    Vec3 inverse(const Vec3& flat) const override {
        const Vec2 round = polygon::atAngle(flat.x / radius_ + firstAngle_) * flat.z;
        return centre_ + axes_.turn({round.x, round.y, flat.y});
    }

    Vec2 scaleAt(double level) const override {
        return {level / radius_, 1};
    }

private:
    Vec3 centre_;
    Transform axes_;
    double radius_ = 0;
    double firstAngle_ = 0;
};

/// Mapped by the distance from the pole, so that there is no place where an angle wraps.
class Spheres : public Geometry {
public:
    Spheres(const Vec3& centre, const Box& space)
        : centre_(centre), radius_(distance({}, space.reachFrom(centre))) {
        traits_.lowest = centre.z;
        traits_.turnsAboutOrigin = true;
    }

    Vec3 forward(const Vec3& point) const override {
        const Vec3 from = point - centre_;
        const double aside = levelLength(from);
        const double stretch = aside > 0 ? std::atan2(aside, from.z) * radius_ / aside : 0;
        return {from.x * stretch, from.y * stretch, distance({}, from)};
    }

    Vec3 inverse(const Vec3& flat) const override {
        const double fromPole = levelLength(flat);
        const double angle = fromPole / radius_;
        const double shrink = fromPole > 0 ? std::sin(angle) / fromPole : 0;
        return centre_ + Vec3{flat.x * shrink, flat.y * shrink, std::cos(angle)} * flat.z;
    }

    Vec2 scaleAt(double level) const override {
        // Shares the error between the pole and the rim, where the map is π/2 too wide.
        const double scale = 0.85 * level / radius_;
        return {scale, scale};
    }

private:
    Vec3 centre_;
    double radius_;
};

}  // namespace

std::unique_ptr<Geometry> makePlanes(const Vec3& normal) {
    return std::make_unique<Planes>(normal);
}

std::unique_ptr<Geometry> makeCones(const Vec3& centre, double slope) {
    return std::make_unique<Cones>(centre, slope);
}

std::unique_ptr<Geometry> makeCylinders(const Vec3& centre, const Vec3& axis, const Box& space) {
    return std::make_unique<Cylinders>(centre, axis, space);
}

std::unique_ptr<Geometry> makeSpheres(const Vec3& centre, const Box& space) {
    return std::make_unique<Spheres>(centre, space);
}

}  // namespace spinneret::nonplanar
