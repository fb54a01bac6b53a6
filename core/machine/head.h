#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/geometry/vec3.h"

namespace spinneret {

/// The letters that Marlin can give to axes beyond X, Y and Z.
inline constexpr std::string_view kRotaryLetters = "ABCUVW";

/// How a head stands, in degrees, as the rotation and tilt words give it.
struct Attitude {
    double turn = 0;
    double tilt = 0;
};

inline Attitude between(const Attitude& from, const Attitude& to, double share) {
    return {std::lerp(from.turn, to.turn, share), std::lerp(from.tilt, to.tilt, share)};
}

/// The degrees of whichever axis has further to go.
inline double swingBetween(const Attitude& from, const Attitude& to) {
    return std::max(std::abs(to.turn - from.turn), std::abs(to.tilt - from.tilt));
}

/// A head that turns only once stays at its stop for a line that strays just past it.
inline double snappedToLimit(double turn) {
    return std::abs(turn) < 181 ? std::clamp(turn, -180.0, 180.0) : turn;
}

/// In mm, how far a nozzle's body reaches below its tip. Nozzles made for 45° print on the bed, so
/// up to there it is none.
inline double dipOfBody(double tilt) {
    constexpr double kSafeTilt = 50;
    constexpr double kDipWhenLevel = 15;
    return kDipWhenLevel * std::max(std::abs(tilt) - kSafeTilt, 0.0) / (90 - kSafeTilt);
}

/// What a printer has, or a job needs, beyond an upright nozzle on three axes. X, Y and Z are
/// always those of the nozzle's tip.
struct Head {
    /// NUL where it has no such axis.
    char rotationAxis = '\0';
    char tiltAxis = '\0';
    /// Otherwise it turns only from -180° to 180°.
    bool endless = false;
    /// At a rotation of this plus 180°, the nozzle leans toward +X.
    double rotationOffset = -90;
    /// Of a nozzle with no tilt axis, in degrees from upright.
    double nozzleTilt = 0;
    /// Its Y runs up a gantry that is tilted as the nozzle is, and its Z moves a belt toward +Y.
    bool belt = false;

    bool operator==(const Head&) const = default;

    bool hasAxis(char letter) const {
        return letter == rotationAxis || letter == tiltAxis;
    }

    /// Of length 1, from the nozzle's tip into its body.
    Vec3 nozzleAxis(const Attitude& attitude) const;

    /// These change nothing but on a belt.
    Vec3 toMachine(const Vec3& point) const;
    Vec3 fromMachine(const Vec3& point) const;

    /// The line in which a job states it, and back.
    std::string comment() const;
    static std::optional<Head> fromComment(std::string_view line);
};

/// Starts a comment that says where the nozzle would hit the part.
inline constexpr std::string_view kCollisionComment = ";COLLISION:";

}  // namespace spinneret
