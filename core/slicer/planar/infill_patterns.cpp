#include "core/slicer/planar/infill.h"

namespace spinneret::slicer {
namespace {

using polygon::Boundary;
using std::numbers::pi;

/// Points along one period of a wave, as distances along it and across it.
using Wave = std::vector<Vec2>;

/// Covers the area with copies of `wave`, which repeats after `period.x`, `period.y` apart.
void addWaves(const Boundary& area, const Wave& wave, const Vec2& period, bool upright,
              Hatching& hatching) {
    const auto turned = [&](const Vec2& point) {
        return upright ? Vec2{point.y, point.x} : point;
    };
    const Vec2 low = turned(area.bounds().min);
    const Vec2 high = turned(area.bounds().max);
    const auto [least, most] = std::ranges::minmax(wave, {}, &Vec2::y);
    std::vector<Vec2> line;
    for (auto row = std::lround(std::ceil((low.y - most.y) / period.y));
         static_cast<double>(row) * period.y + least.y <= high.y; ++row) {
        line.clear();
        for (auto column = std::lround(std::floor((low.x - 1) / period.x));
             line.empty() || turned(line.back()).x <= high.x; ++column) {
            for (const Vec2& point : wave) {
                line.push_back(turned(point + Vec2{static_cast<double>(column) * period.x,
                                                   static_cast<double>(row) * period.y}));
            }
        }
        area.clip(line, hatching);
    }
}

/// Rows of half hexagons, which lie side by side where they meet.
void addHexagons(const Boundary& area, double spacing, double pitch, Hatching& hatching) {
    const double side = 1.54 * (spacing - pitch / 4);
    const double row = side * std::numbers::sqrt3 / 2;
    for (const double sign : {1.0, -1.0}) {
        const double near = sign * pitch / 2;
        const double far = sign * std::max(row - pitch / 2, pitch / 2);
        addWaves(area, {{0, near}, {side, near}, {1.5 * side, far}, {2.5 * side, far}},
                 {3 * side, 2 * row}, false, hatching);
    }
}

/// The curves sin x cos y + sin y cos z + sin z cos x = 0. They run along X or Y, as z has it.
void addGyroid(const Boundary& area, double spacing, double z, Hatching& hatching) {
    constexpr double kLengthInPeriod = 2.43;
    const double scale = kLengthInPeriod * spacing / kFullTurn;
    const double sine = std::sin(z * kPerMm / scale);
    const double cosine = std::cos(z * kPerMm / scale);
    const bool upright = std::abs(sine) > std::abs(cosine);
    const int steps = 4 * std::clamp(static_cast<int>(std::sqrt(scale) / 5), 2, 10);
    for (const double branch : {1.0, -1.0}) {
        Wave wave;
        for (int step = 0; step < steps; ++step) {
            const double u = kFullTurn * step / steps;
            // Solves a cos v + b sin v = c. Along X, v is a quarter turn less y.
            const double a = upright ? sine : cosine;
            const double b = upright ? std::cos(u) : std::sin(u);
            const double c = upright ? -std::sin(u) * cosine : -std::cos(u) * sine;
            const double v =
                std::atan(b / a) +
                branch * std::acos(std::clamp(c / std::copysign(std::hypot(a, b), a), -1.0, 1.0));
            wave.push_back(Vec2{u, upright ? v : pi / 2 - v} * scale);
        }
        addWaves(area, wave, Vec2{kFullTurn, kFullTurn} * scale, upright, hatching);
    }
}

}  // namespace

void addParallels(const Boundary& area, double angle, double spacing, double shift,
                  Hatching& hatching) {
    const Vec2 along = polygon::atAngle(angle);
    const Vec2 across = leftOf(along);
    Bounds turned;
    for (const Point& corner : area.bounds().grown(10).ring()) {
        turned.include({dot(corner, along), dot(corner, across)});
    }
    std::vector<Vec2> line(2);
    for (auto row = std::lround(std::ceil((turned.min.y - shift) / spacing));
         static_cast<double>(row) * spacing + shift < turned.max.y; ++row) {
        const Vec2 through = across * (static_cast<double>(row) * spacing + shift);
        line = {through + along * turned.min.x, through + along * turned.max.x};
        area.clip(line, hatching);
    }
}

Hatching sparseHatching(const Boundary& area, const RegionSettings& build, double pitch,
                        std::size_t layer, double z) {
    const double spacing = pitch / build.density;
    Hatching hatching;
    if (build.pattern == Pattern::Hexagons) {
        addHexagons(area, spacing, pitch, hatching);
    } else if (build.pattern == Pattern::Gyroid) {
        addGyroid(area, spacing, z, hatching);
    } else if (build.pattern == Pattern::Lines) {
        addParallels(area, skinAngle(layer), spacing, 0, hatching);
    } else {
        const int families = build.pattern == Pattern::Grid ? 2 : 3;
        for (int family = 0; family < families; ++family) {
            addParallels(area, pi / 4 + pi * family / families, families * spacing, 0, hatching);
        }
    }
    return hatching;
}

double skinAngle(std::size_t layer) {
    return layer % 2 == 0 ? pi / 4 : 3 * pi / 4;
}

}  // namespace spinneret::slicer
