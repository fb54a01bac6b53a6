#include "core/generators/vase/shaping.h"

#include "core/base/limits.h"
#include "core/geometry/vec3.h"

namespace spinneret::vase {
namespace {

constexpr double kSmoothPieceMm = 0.4;
/// As for a round vase's chords, in mm.
constexpr double kRippleSag = 0.005;

double lengthBetween(const ProfilePoint& from, const ProfilePoint& to) {
    return std::hypot(to.radius - from.radius, to.z - from.z);
}

/// The harmonic mean of the slopes on either side, with which a curve never overshoots its points.
double slopeAt(const Profile& points, std::size_t index, double ProfilePoint::*axis) {
    const auto slopeOf = [&](std::size_t span) {
        const double length = lengthBetween(points[span], points[span + 1]);
        return length > 0 ? (points[span + 1].*axis - points[span].*axis) / length : 0;
    };
    const double before = slopeOf(index == 0 ? 0 : index - 1);
    const double after = slopeOf(std::min(index, points.size() - 2));
    return before * after > 0 ? 2 * before * after / (before + after) : 0;
}

}  // namespace

Profile smoothed(const Profile& points) {
    const double mostPieces =
        std::clamp(double{limits::kProfilePoints} / static_cast<double>(points.size()), 1.0, 200.0);
    Profile curve{points.front()};
    for (std::size_t span = 0; span + 1 < points.size(); ++span) {
        const ProfilePoint& from = points[span];
        const ProfilePoint& to = points[span + 1];
        const double length = lengthBetween(from, to);
        const auto at = [&](double share, double ProfilePoint::*axis) {
            const double rest = 1 - share;
            const double bend =
                rest * slopeAt(points, span, axis) - share * slopeAt(points, span + 1, axis);
            return std::lerp(from.*axis, to.*axis, share * share * (3 - 2 * share)) +
                   length * share * rest * bend;
        };
        const auto pieces =
            static_cast<int>(std::min(std::ceil(length / kSmoothPieceMm), mostPieces));
        for (int piece = 1; piece < pieces; ++piece) {
            const double share = static_cast<double>(piece) / pieces;
            curve.push_back({std::max(at(share, &ProfilePoint::radius), 0.0),
                             std::clamp(at(share, &ProfilePoint::z), curve.back().z, to.z)});
        }
        curve.push_back(to);
    }
    return curve;
}

Profile rippled(const Profile& profile, int count, double depth) {
    const double wavelength = profile.back().z / count;
    const double piecesOfWave =
        std::max(std::ceil(kFullTurn * std::sqrt(depth / (16 * kRippleSag)) / 2) * 2, 8.0);
    const double step = wavelength / piecesOfWave;
    Profile grooved;
    const auto add = [&](double radius, double z) {
        grooved.push_back({radius - depth * (1 - std::cos(kFullTurn * z / wavelength)) / 2, z});
    };
    int next = 1;
    for (std::size_t index = 0; index < profile.size(); ++index) {
        const ProfilePoint& to = profile[index];
        for (; next * step < to.z; ++next) {
            const ProfilePoint& from = profile[index - 1];
            add(std::lerp(from.radius, to.radius, (next * step - from.z) / (to.z - from.z)),
                next * step);
        }
        add(to.radius, to.z);
    }
    return grooved;
}

}  // namespace spinneret::vase
