#include "core/slicer/nonplanar/curves.h"

namespace spinneret::nonplanar {
namespace {

/// In mm. A piece this short is divided only to keep the tolerance.
constexpr double kShortestPiece = 0.15;
constexpr double kMostThicknessChange = 0.05;
// Cosines of the most that the head turns (15°) and tilts (8°) within a piece.
constexpr double kMostTurn = 0.966;
constexpr double kMostTilt = 0.990;

bool swings(const Vec3& from, const Vec3& to) {
    constexpr double kUpright = 1e-4;
    const double both = levelLength(from) * levelLength(to);
    return dot(from, to) < kMostTilt - both * (1 - kMostTurn) ||
           (both > kUpright && from.x * to.x + from.y * to.y < kMostTurn * both);
}

}  // namespace

Curves::Curves(const Segment& segment, bool turns)
    : geometry_(*segment.geometry),
      tolerance_(segment.options.settings.number("curve_tolerance")),
      leastPiecesPerMm_(segment.options.settings.numberUnlessAutomatic("inter_steps").value_or(0)),
      turns_(turns) {}

Pose Curves::poseAt(const Vec3& flat) const {
    return {flat, geometry_.inverse(flat), geometry_.frameAt(flat)};
}

void Curves::extend(std::vector<Pose>& poses, const Vec3& flat) const {
    const Pose to = poseAt(flat);
    const int pieces = static_cast<int>(distance(poses.back().at, to.at) * leastPiecesPerMm_) + 1;
    divide(poses, to, pieces);
}

void Curves::divide(std::vector<Pose>& poses, const Pose& to, int pieces) const {
    const Vec3 from = poses.back().flat;
    for (int piece = 1; piece <= pieces; ++piece) {
        const Pose end =
            piece == pieces ? to : poseAt(between(from, to.flat, 1.0 * piece / pieces));
        if (const int needed = piecesFor(poses.back(), end); needed > 1) {
            divide(poses, end, needed);
        } else {
            poses.push_back(end);
        }
    }
}

int Curves::piecesFor(const Pose& from, const Pose& to) const {
    // A line that needs more is halved first, because it will not bend evenly.
    constexpr double kMostAtOnce = 3;
    if (distance(from.flat, to.flat) < tolerance_) {
        return 1;
    }
    const Geometry::Traits& traits = geometry_.traits();
    const double length = distance(from.at, to.at);
    // A line that goes far round a cylinder can come back to where it started.
    if (length > traits.grain ||
        (traits.period > 0 && std::abs(to.flat.x - from.flat.x) > traits.period / 4)) {
        return 2;
    }
    const auto strayAt = [&](double share) {
        return distance(geometry_.inverse(between(from.flat, to.flat, share)),
                        between(from.at, to.at, share));
    };
    // An arc strays from its chord by the square of its length.
    const double pieces =
        std::ceil(std::sqrt(std::max({strayAt(0.25), strayAt(0.5), strayAt(0.75)}) / tolerance_));
    if (pieces > 1) {
        return pieces <= kMostAtOnce ? static_cast<int>(pieces) : 2;
    }
    const bool thickens = std::abs(to.frame.thickness - from.frame.thickness) >
                          kMostThicknessChange * to.frame.thickness;
    return length > kShortestPiece &&
                   (thickens || (turns_ && swings(from.frame.normal, to.frame.normal)))
               ? 2
               : 1;
}

}  // namespace spinneret::nonplanar
