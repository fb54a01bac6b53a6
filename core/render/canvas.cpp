#include "core/render/canvas.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace spinneret::render {
namespace {

/// Toward the lamp: left, up and in front.
constexpr Vec3 kLamp{-0.48, -0.48, 0.73};
constexpr double kFarthest = 1e8;
/// A bead this far behind the surface is not seen through its grooves.
constexpr double kCoverRadii = 5;

/// The pixels whose centres lie between two places.
struct Span {
    double low = 0;
    double high = 0;

    int first(int size) const {
        return static_cast<int>(std::clamp(low + 1, 0.0, static_cast<double>(size)));
    }

    int end(int size) const {
        return static_cast<int>(std::clamp(high + 1, 0.0, static_cast<double>(size)));
    }
};

/// Where `start + slope * x` lies between two values, for one row's `start` after another.
class Band {
public:
    Band(double slope, double least, double most)
        : perSlope_(1 / (std::abs(slope) < 1e-9 ? 1e-9 : slope)),
          span_{std::min(least * perSlope_, most * perSlope_),
                std::max(least * perSlope_, most * perSlope_)} {}

    Span inRow(double start) const {
        return {span_.low - start * perSlope_, span_.high - start * perSlope_};
    }

private:
    double perSlope_;
    Span span_;
};

Span overlap(const Span& a, const Span& b) {
    return {std::max(a.low, b.low), std::min(a.high, b.high)};
}

bool isNear(const Vec3& point) {
    return dot(point, point) < kFarthest * kFarthest;
}

}  // namespace

Canvas::Canvas(int width, int height)
    : width_(width),
      height_(height),
      depths_(indexOf(0, height), kNothing),
      surfaces_(depths_.size()) {}

void Canvas::drawExtrusion(const Vec3& from, const Vec3& to, double radius, std::uint8_t paint) {
    if (!isNear(from) || !isNear(to) || radius > kFarthest || isHidden(from, to, radius)) {
        return;
    }
    if (std::exchange(lastEnd_, to) != from) {
        drawBall(from, radius, paint);
    }
    drawCylinder(from, to, radius, paint);
    drawBall(to, radius, paint);
}

/// Probes the bead's middle and both sides, a bead's width apart. Most of a job is deep inside.
bool Canvas::isHidden(const Vec3& from, const Vec3& to, double radius) const {
    const Vec3 axis = to - from;
    const double seen = std::sqrt(axis.x * axis.x + axis.y * axis.y) + 1e-9;
    const int steps = 1 + static_cast<int>(std::min<double>(seen / (2 * radius), width_ + height_));
    const Vec3 step = axis * (1.0 / steps);
    const Vec3 aside = Vec3{-axis.y, axis.x, 0} * (radius / seen);
    const auto isCovered = [&](const Vec3& point) {
        return depthAt(static_cast<int>(point.x), static_cast<int>(point.y)) >
               point.z + kCoverRadii * radius;
    };
    for (int index = 0; index <= steps; ++index) {
        const Vec3 middle = from + step * index;
        if (!isCovered(middle) || !isCovered(middle + aside) || !isCovered(middle - aside)) {
            return false;
        }
    }
    return true;
}

void Canvas::drawBall(const Vec3& centre, double radius, std::uint8_t paint) {
    const Span rows{centre.y - radius, centre.y + radius};
    const double perRadius = 1 / radius;
    for (int y = rows.first(height_); y < rows.end(height_); ++y) {
        const double down = y - centre.y;
        const double chordSquared = std::max(radius * radius - down * down, 0.0);
        const double halfChord = std::sqrt(chordSquared);
        const Span columns{centre.x - halfChord, centre.x + halfChord};
        for (int x = columns.first(width_), end = columns.end(width_); x < end; ++x) {
            const double across = x - centre.x;
            const double bulge = std::sqrt(std::max(chordSquared - across * across, 0.0));
            plot(x, y, centre.z + bulge, dot({across, down, bulge}, kLamp) * perRadius, paint);
        }
    }
}

/// A pixel is `along` the axis as it is seen, and `aside` of it by a share of the radius.
void Canvas::drawCylinder(const Vec3& from, const Vec3& to, double radius, std::uint8_t paint) {
    const Vec3 axis = to - from;
    const double seen = std::sqrt(axis.x * axis.x + axis.y * axis.y);
    const double length = std::sqrt(dot(axis, axis));
    if (seen < 1e-3) {
        return;
    }
    const Vec3 forward{axis.x / seen, axis.y / seen, 0};
    const Vec3 sideways = Vec3{-forward.y, forward.x, 0} * (1 / radius);
    // The side of the cylinder that faces the eye leans along the axis, and so do its rims.
    const Vec3 front = forward * (-axis.z / length) + Vec3{0, 0, seen / length};
    const double lean = radius * axis.z / length;
    const double rise = axis.z / seen;
    const double bulge = radius * length / seen;
    const double sideLight = dot(sideways, kLamp) * radius;
    const double frontLight = dot(front, kLamp);

    const Band betweenSides(sideways.x, -1, 1);
    const Band betweenRims(forward.x, std::min(-lean, 0.0), seen + std::max(-lean, 0.0));
    const Span rows{std::min(from.y, to.y) - radius, std::max(from.y, to.y) + radius};
    for (int y = rows.first(height_); y < rows.end(height_); ++y) {
        const Vec3 rowStart{-from.x, y - from.y, 0};
        const double firstAlong = dot(rowStart, forward);
        const double firstAside = dot(rowStart, sideways);
        const Span columns = overlap(betweenSides.inRow(firstAside), betweenRims.inRow(firstAlong));
        for (int x = columns.first(width_), end = columns.end(width_); x < end; ++x) {
            const double along = firstAlong + forward.x * x;
            const double aside = firstAside + sideways.x * x;
            const double height = std::sqrt(std::max(1 - aside * aside, 0.0));
            const double onAxis = along + lean * height;
            if (onAxis >= 0 && onAxis <= seen) {
                plot(x, y, from.z + along * rise + bulge * height,
                     aside * sideLight + height * frontLight, paint);
            }
        }
    }
}

/// `facing` is the cosine between the surface's normal and the way to the lamp.
inline void Canvas::plot(int x, int y, double depth, double facing, std::uint8_t paint) {
    const std::size_t index = indexOf(x, y);
    if (depth > depths_[index]) {
        depths_[index] = static_cast<float>(depth);
        surfaces_[index] = {paint, static_cast<std::uint8_t>(127 + 126 * facing)};
    }
}

}  // namespace spinneret::render
