#pragma once

#include <cstddef>
#include <optional>

#include "core/geometry/vec3.h"

namespace spinneret::gcode {

/// A circular or helical move in the XY plane. One that ends where it starts is a full circle.
class Arc {
public:
    /// The z of `centre` is not used.
    Arc(const Vec3& from, const Vec3& to, const Vec3& centre, bool clockwise);

    /// The arc that `G2 R..` or `G3 R..` means. A negative radius takes the long way round.
    static std::optional<Arc> withRadius(const Vec3& from, const Vec3& to, double radius,
                                         bool clockwise);

    double radius() const {
        return radius_;
    }

    /// In radians, and negative if clockwise.
    double sweep() const {
        return sweep_;
    }

    double length() const;

    /// Grows `box` by the places where the arc reaches furthest in X and Y.
    void extend(Box& box) const;

    /// How many equal chords stock Marlin cuts it into: 0.1 to 1 mm long, and 72 to a circle.
    /// Past kMostChords they grow longer instead, so that no one line can cost much time.
    std::size_t chords() const;
    static constexpr std::size_t kMostChords = 720;

    /// Calls `visit(end, index)` for each of `count` equal chords, with `index` from 1.
    void cut(std::size_t count, const auto& visit) const {
        const auto pieces = static_cast<double>(count);
        const double cosine = std::cos(sweep_ / pieces);
        const double sine = std::sin(sweep_ / pieces);
        const double rise = (to_.z - from_.z) / pieces;
        Vec3 spoke = from_ - centre_;
        for (std::size_t index = 1; index < count; ++index) {
            spoke = {spoke.x * cosine - spoke.y * sine, spoke.x * sine + spoke.y * cosine,
                     spoke.z + rise};
            visit(centre_ + spoke, index);
        }
        visit(to_, count);
    }

private:
    Vec3 from_;
    Vec3 to_;
    Vec3 centre_;
    double radius_;
    double sweep_;
};

}  // namespace spinneret::gcode
