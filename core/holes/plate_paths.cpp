// A plate's holes are convex and lie in a row, so its walls and its fill need no polygon library.
#include <optional>

#include "core/holes/plate.h"

namespace spinneret::holes {
namespace {

using generator::Plinth;
using toolpath::Path;
using toolpath::Role;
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

/// Lines to and fro within `half` of the centre, along X on even layers and along Y on odd ones.
void traceFill(const std::vector<Polygon>& holes, const Vec3& half, int layer, double pitch,
               const Plinth& plinth, toolpath::PathSink& sink) {
    const auto along = layer % 2 == 0 ? &Vec3::x : &Vec3::y;
    const auto across = layer % 2 == 0 ? &Vec3::y : &Vec3::x;
    const auto count = std::lround(2 * half.*across / pitch);
    for (long line = 0; line < count; ++line) {
        const double level =
            half.*across * ((2 * static_cast<double>(line) + 1) / static_cast<double>(count) - 1);
        std::vector<double> ends{-(half.*along)};
        for (const Polygon& hole : holes) {
            if (const auto span = crossing(hole, across, along, level)) {
                ends.insert(ends.end(), {span->first, span->second});
            }
        }
        ends.push_back(half.*along);
        const double direction = line % 2 == 0 ? 1 : -1;
        if (direction < 0) {
            std::ranges::reverse(ends);
        }
        for (std::size_t end = 0; end < ends.size(); end += 2) {
            Vec3 from;
            from.*across = level;
            from.*along = ends[end];
            Vec3 to = from;
            to.*along = ends[end + 1];
            if ((to.*along - from.*along) * direction > pitch) {
                Path path = plinth.begin(Role::Skin, layer, from.x, from.y);
                plinth.lineTo(path, to.x, to.y);
                sink.add(path);
            }
        }
    }
}

}  // namespace

void tracePlate(const Plate& plate, const Plinth& plinth, int walls, double lineWidth, double pitch,
                toolpath::PathSink& sink) {
    const Vec3 half{plate.width() / 2, plate.depth / 2, 0};
    const double fillInset = lineWidth / 2 + (walls - 0.5) * pitch;
    const std::vector<Polygon> filledTo = holesOf(plate, fillInset);
    for (int layer = 0; layer < plinth.layersFor(plate.thickness); ++layer) {
        // From the inside out, as slicers do by default, and as the compensation expects.
        for (int wall = walls - 1; wall >= 0; --wall) {
            const double inset = lineWidth / 2 + wall * pitch;
            const Role role = wall == 0 ? Role::OuterWall : Role::InnerWall;
            sink.add(plinth.rectangle(role, layer, half.x - inset, half.y - inset));
            for (const Polygon& hole : holesOf(plate, inset)) {
                Path path = plinth.begin(role, layer, hole.back().x, hole.back().y);
                for (const Vec3& corner : hole) {
                    plinth.lineTo(path, corner.x, corner.y);
                }
                sink.add(path);
            }
        }
        traceFill(filledTo, half - Vec3{fillInset, fillInset, 0}, layer, pitch, plinth, sink);
    }
}

}  // namespace spinneret::holes
