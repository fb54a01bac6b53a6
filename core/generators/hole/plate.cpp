#include "core/generators/hole/plate.h"

#include <fmt/core.h>

#include "core/text/numbers.h"

namespace spinneret::hole {
namespace {

using std::numbers::pi;
using text::formatDecimal;

/// The face between a hole and its cell's four corners, which go anticlockwise from +X and +Y.
/// Each side of the hole takes the corner that it faces.
void addFace(const std::vector<Vec3>& hole, const std::array<Vec3, 4>& frame, const Cell& cell,
             const mesh::TriangleSink& sink) {
    const auto quadrantOf = [&](std::size_t side) {
        const double normal =
            cell.angle + (2 * static_cast<double>(side) + 1) * pi / cell.hole.sides;
        return static_cast<std::size_t>(normal / (pi / 2) + 1e-9);
    };
    for (std::size_t side = 0; side < hole.size(); ++side) {
        const Vec3& end = hole[(side + 1) % hole.size()];
        sink(hole[side], frame.at(quadrantOf(side) % 4), end);
        for (std::size_t corner = quadrantOf(side); corner < quadrantOf(side + 1); ++corner) {
            sink(end, frame.at(corner % 4), frame.at((corner + 1) % 4));
        }
    }
}

}  // namespace

std::vector<Vec3> Cell::corners(double offset) const {
    const double radius = hole.diameter / 2 + offset / std::cos(pi / hole.sides);
    std::vector<Vec3> points(static_cast<std::size_t>(hole.sides));
    for (std::size_t corner = 0; corner < points.size(); ++corner) {
        const double at = angle + kFullTurn * static_cast<double>(corner) / hole.sides;
        points[corner] = {radius * std::cos(at), radius * std::sin(at), 0};
    }
    return points;
}

double Plate::width() const {
    double sum = 0;
    for (const Cell& cell : cells) {
        sum += cell.width;
    }
    return sum;
}

double Plate::narrowestWeb() const {
    double narrowest = depth;
    for (const Cell& cell : cells) {
        for (const Vec3& corner : cell.corners(0)) {
            narrowest = std::min(
                {narrowest, depth / 2 - std::abs(corner.y), cell.width / 2 - std::abs(corner.x)});
        }
    }
    return narrowest;
}

void Plate::addTriangles(const mesh::TriangleSink& sink) const {
    const Vec3 up{0, 0, thickness};
    const auto addWall = [&](const Vec3& from, const Vec3& to) {
        mesh::addQuad(sink, from, to, to + up, from + up);
    };
    double left = 0;
    for (const Cell& cell : cells) {
        const double right = left + cell.width;
        const std::array frame{Vec3{right, depth, 0}, Vec3{left, depth, 0}, Vec3{left, 0, 0},
                               Vec3{right, 0, 0}};
        std::vector<Vec3> hole = cell.corners(0);
        for (Vec3& corner : hole) {
            corner = corner + Vec3{(left + right) / 2, depth / 2, 0};
        }
        addFace(hole, frame, cell, [&](const Vec3& a, const Vec3& b, const Vec3& c) {
            sink(a + up, b + up, c + up);
            sink(a, c, b);
        });
        for (std::size_t side = 0; side < hole.size(); ++side) {
            addWall(hole[(side + 1) % hole.size()], hole[side]);
        }
        addWall(frame[0], frame[1]);
        addWall(frame[2], frame[3]);
        left = right;
    }
    addWall({0, depth, 0}, {0, 0, 0});
    addWall({left, 0, 0}, {left, depth, 0});
}

void Plate::writeScad(ByteSink& sink) const {
    sink.write(fmt::format("difference() {{\n    cube([{}, {}, {}]);\n", formatDecimal(width(), 4),
                           formatDecimal(depth, 4), formatDecimal(thickness)));
    double left = 0;
    for (const Cell& cell : cells) {
        sink.write(fmt::format(
            "    translate([{}, {}, -1]) rotate({}) cylinder(d = {}, h = {}, $fn = {});\n",
            formatDecimal(left + cell.width / 2, 4), formatDecimal(depth / 2, 4),
            formatDecimal(cell.angle * 180 / pi), formatDecimal(cell.hole.diameter, 4),
            formatDecimal(thickness + 2), cell.hole.sides));
        left += cell.width;
    }
    sink.write("}\n");
}

}  // namespace spinneret::hole
