#include "core/gcode/arc.h"

#include <array>

namespace spinneret::gcode {
namespace {

constexpr double kLongestChord = 1;
constexpr double kShortestChord = 0.1;
constexpr double kChordsPerCircle = 72;

/// The turn from one spoke to another, going one way. The same direction is a full circle.
double turnBetween(const Vec3& from, const Vec3& to, bool clockwise) {
    const double angle = std::atan2(from.x * to.y - from.y * to.x, from.x * to.x + from.y * to.y);
    const double onward = clockwise ? -angle : angle;
    const double turn = onward < 1e-9 ? onward + kFullTurn : onward;
    return clockwise ? -turn : turn;
}

}  // namespace

Arc::Arc(const Vec3& from, const Vec3& to, const Vec3& centre, bool clockwise)
    : from_(from),
      to_(to),
      centre_{centre.x, centre.y, from.z},
      radius_(distance(from, centre_)),
      sweep_(turnBetween(from - centre, to - centre, clockwise)) {}

std::optional<Arc> Arc::withRadius(const Vec3& from, const Vec3& to, double radius,
                                   bool clockwise) {
    const Vec3 chord = to - from;
    const double span = std::hypot(chord.x, chord.y);
    if (span == 0 || radius == 0) {
        return std::nullopt;
    }
    const double side = clockwise == (radius > 0) ? -1 : 1;
    const double reach = side * std::sqrt(std::max(radius * radius - span * span / 4, 0.0)) / span;
    const Vec3 centre{from.x + chord.x / 2 - chord.y * reach,
                      from.y + chord.y / 2 + chord.x * reach, 0};
    return Arc(from, to, centre, clockwise);
}

double Arc::length() const {
    return std::hypot(radius_ * sweep_, to_.z - from_.z);
}

void Arc::extend(Box& box) const {
    constexpr std::array kCompass{Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{-1, 0, 0}, Vec3{0, -1, 0}};
    const Vec3 first = from_ - centre_;
    const Vec3 last = to_ - centre_;
    const double sense = sweep_ < 0 ? -1 : 1;
    for (const Vec3& way : kCompass) {
        const double afterStart = sense * (first.x * way.y - first.y * way.x);
        const double beforeEnd = sense * (way.x * last.y - way.y * last.x);
        const bool passes = std::abs(sweep_) <= kFullTurn / 2 ? afterStart > 0 && beforeEnd > 0
                                                              : afterStart >= 0 || beforeEnd >= 0;
        if (passes) {
            box.include({centre_.x + radius_ * way.x, centre_.y + radius_ * way.y, to_.z});
        }
    }
}

std::size_t Arc::chords() const {
    const double flat = radius_ * std::abs(sweep_);
    // Less a trifle, or a quarter circle could come to 19 chords by rounding alone.
    const double byAngle = std::ceil(kChordsPerCircle * std::abs(sweep_) / kFullTurn - 1e-6);
    const double wanted = std::max(std::ceil(flat / kLongestChord), byAngle);
    const double count = std::min(wanted, std::floor(flat / kShortestChord));
    return static_cast<std::size_t>(std::clamp(count, 1.0, double{kMostChords}));
}

}  // namespace spinneret::gcode
