// A plate's holes are convex and lie in a row, so its walls and its fill need no polygon library.
#include <optional>

#include "core/generators/hole/plate.h"

namespace spinneret::hole {
namespace {

using generators::PartPlacement;
using toolpath::ExtrusionRole;
using toolpath::Path;
using Polygon = std::vector<Vec3>;

/// The outlines of all holes, around the plate's centre.
std::vector<Polygon> holesOf(const Plate& plate, double offset) {
    std::vector<Polygon> holes;
    double left = -plate.width() / 2;
    for (const Cell& cell : plate.cells) {
        for (Vec3& corner : holes.emplace_back(cell.corners(offset))) {
            corner.x += left + cell.width / 2;
        }
        left += cell.width;
    }
    return holes;
}

/// From where to where the line at `level` lies inside a convex polygon.
std::optional<std::pair<double, double>> crossing(const Polygon& polygon, double Vec3::*across,
                                                  double Vec3::*along, double level) {
    std::optional<std::pair<double, double>> span;
    for (std::size_t side = 0; side < polygon.size(); ++side) {
        const Vec3& from = polygon[side];
        const Vec3& to = polygon[(side + 1) % polygon.size()];
        if ((from.*across <= level) != (to.*across <= level)) {
            const double at = std::lerp(from.*along, to.*along,
                                        (level - from.*across) / (to.*across - from.*across));
            span = span ? std::pair(std::min(span->first, at), std::max(span->second, at))
                        : std::pair(at, at);
        }
    }
    return span;
}

/// A piece of one line of the fill.
struct Stretch {
    double from = 0;
    double to = 0;

    double distanceOfNearerEnd(double nozzle) const {
        return std::min(std::abs(from - nozzle), std::abs(to - nozzle));
    }
};

/// Takes from `line` the stretch that runs beside `last` and begins nearest to its end.
std::optional<Stretch> takeNeighbour(std::vector<Stretch>& line, const Stretch& last) {
    const double low = std::min(last.from, last.to);
    const double high = std::max(last.from, last.to);
    const auto cost = [&](const Stretch& each) {
        return each.from < high && each.to > low ? each.distanceOfNearerEnd(last.to) : Box::kFar;
    };
    const auto found = std::ranges::min_element(line, {}, cost);
    if (found == line.end() || cost(*found) == Box::kFar) {
        return std::nullopt;
    }
    const Stretch next = *found;
    line.erase(found);
    const bool forward = std::abs(next.from - last.to) <= std::abs(next.to - last.to);
    return forward ? next : Stretch{next.to, next.from};
}

/// Lines to and fro within `half` of the centre, along X on even layers and along Y on odd ones.
/// Each patch between holes is finished before the next, since a hop over a hole takes a
/// retraction.
void traceFill(const std::vector<Polygon>& holes, const Vec3& half, int layer, double pitch,
               const PartPlacement& placement, toolpath::PathSink& sink) {
    const auto along = layer % 2 == 0 ? &Vec3::x : &Vec3::y;
    const auto across = layer % 2 == 0 ? &Vec3::y : &Vec3::x;
    const auto count =
        static_cast<std::size_t>(std::max(std::lround(2 * half.*across / pitch), 0L));
    const auto levelOf = [&](std::size_t line) {
        return half.*across *
               ((2 * static_cast<double>(line) + 1) / static_cast<double>(count) - 1);
    };
    // One more, which stays empty, ends the last patches.
    std::vector<std::vector<Stretch>> lines(count + 1);
    for (std::size_t line = 0; line < count; ++line) {
        double from = -(half.*along);
        for (const Polygon& hole : holes) {
            if (const auto span = crossing(hole, across, along, levelOf(line))) {
                lines[line].push_back({std::exchange(from, span->second), span->first});
            }
        }
        lines[line].push_back({from, half.*along});
        std::erase_if(lines[line],
                      [&](const Stretch& each) { return each.to - each.from <= pitch; });
    }
    const auto lay = [&](const Stretch& stretch, std::size_t line) {
        Vec3 point;
        point.*across = levelOf(line);
        point.*along = stretch.from;
        Path path = placement.begin(ExtrusionRole::Skin, layer, point.x, point.y);
        point.*along = stretch.to;
        placement.lineTo(path, point.x, point.y);
        sink.add(path);
    };
    for (std::size_t first = 0; first < count; ++first) {
        while (!lines[first].empty()) {
            std::optional<Stretch> next = lines[first].back();
            lines[first].pop_back();
            for (std::size_t line = first; next; next = takeNeighbour(lines[++line], *next)) {
                lay(*next, line);
            }
        }
    }
}

}  // namespace

void tracePlate(const Plate& plate, const PartPlacement& placement, int walls, double lineWidth,
                double pitch, toolpath::PathSink& sink) {
    const Vec3 half{plate.width() / 2, plate.depth / 2, 0};
    const double fillInset = lineWidth / 2 + (walls - 0.5) * pitch;
    const std::vector<Polygon> filledTo = holesOf(plate, fillInset);
    for (int layer = 0; layer < placement.layersFor(plate.thickness); ++layer) {
        // From the inside out, as slicers do by default, and as the compensation expects.
        for (int wall = walls - 1; wall >= 0; --wall) {
            const double inset = lineWidth / 2 + wall * pitch;
            const ExtrusionRole role =
                wall == 0 ? ExtrusionRole::ExternalPerimeter : ExtrusionRole::Perimeter;
            sink.add(placement.rectangle(role, layer, half.x - inset, half.y - inset));
            for (const Polygon& hole : holesOf(plate, inset)) {
                Path path = placement.begin(role, layer, hole.back().x, hole.back().y);
                for (const Vec3& corner : hole) {
                    placement.lineTo(path, corner.x, corner.y);
                }
                sink.add(path);
            }
        }
        traceFill(filledTo, half - Vec3{fillInset, fillInset, 0}, layer, pitch, placement, sink);
    }
}

}  // namespace spinneret::hole
