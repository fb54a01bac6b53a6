#include "core/slicer/nonplanar/examples.h"

#include "core/geometry/mesh/lathe.h"

namespace spinneret::nonplanar {
namespace {

using mesh::Mesh;

constexpr std::uint32_t kRoundSides = 96;

/// A stem 10 square and 15 tall, under a bar 40 long and 5 thick.
Mesh letterT() {
    const std::vector<Vec3> outline{{-5, 0, 15}, {-5, 0, 0},  {5, 0, 0},    {5, 0, 15},
                                    {20, 0, 15}, {20, 0, 20}, {-20, 0, 20}, {-20, 0, 15}};
    const auto count = static_cast<std::uint32_t>(outline.size());
    Mesh mesh;
    for (const double y : {-5, 5}) {
        for (const Vec3& corner : outline) {
            mesh.vertices.push_back({corner.x, y, corner.z});
        }
    }
    for (std::uint32_t from = 0; from < count; ++from) {
        const std::uint32_t to = (from + 1) % count;
        mesh.triangles.push_back({from, from + count, to + count});
        mesh.triangles.push_back({from, to + count, to});
    }
    for (const auto& [a, b, c] : std::array<mesh::Triangle, 6>{
             {{0, 1, 2}, {0, 2, 3}, {3, 4, 5}, {0, 3, 5}, {0, 5, 6}, {0, 6, 7}}}) {
        mesh.triangles.push_back({a, b, c});
        mesh.triangles.push_back({a + count, c + count, b + count});
    }
    return mesh;
}

/// A tube with a ledge that points in, and above it a rim that points out.
Mesh inAndOut() {
    return mesh::lathe({{14, 0, 0},
                        {17, 0, 0},
                        {17, 0, 22},
                        {24, 0, 22},
                        {24, 0, 25},
                        {14, 0, 25},
                        {14, 0, 12},
                        {9, 0, 12},
                        {9, 0, 10},
                        {14, 0, 10}},
                       kRoundSides);
}

/// A tower with a floor round it, which carries a parapet.
Mesh balcony() {
    return mesh::lathe({{0, 0, 0},
                        {6, 0, 0},
                        {6, 0, 12},
                        {16, 0, 12},
                        {16, 0, 20},
                        {14, 0, 20},
                        {14, 0, 14},
                        {6, 0, 14},
                        {6, 0, 26},
                        {0, 0, 26}},
                       kRoundSides);
}

/// A pipe that rises for 5 mm, bends by a right angle at a radius of 20, and goes on for 5 mm.
Mesh elbow() {
    constexpr double kRadius = 20;
    constexpr double kEnds = 5;
    constexpr int kSteps = 30;
    const double bend = kRadius * kFullTurn / 4;
    std::vector<Vec3> outline{
        {6, 0, 2 * kEnds + bend}, {6, 0, 0}, {8, 0, 0}, {8, 0, 2 * kEnds + bend}};
    for (int step = 0; step <= kSteps; ++step) {
        const double along = kEnds + bend * step / kSteps;
        outline.insert(outline.begin() + 1, {6, 0, along});
        outline.insert(outline.end() - 1, {8, 0, along});
    }
    Mesh mesh = mesh::lathe(outline, kRoundSides);
    for (Vec3& point : mesh.vertices) {
        const double angle = std::clamp(point.z - kEnds, 0.0, bend) / kRadius;
        const double arm = kRadius - point.x;
        point = {kRadius - arm * std::cos(angle) + std::max(point.z - kEnds - bend, 0.0), point.y,
                 std::min(point.z, kEnds) + arm * std::sin(angle)};
    }
    return mesh;
}

constexpr std::array kExamples{
    Example{"t-conic", "A T: a level stem, and cones from under its arms on", letterT, R"({
  "segments": [
    { "name": "stem", "underCone": { "apex": [0, 0, 19], "angle": 45 } },
    { "name": "arms", "settings": { "slicing": "conic", "angle": 45 } }
  ]
}
)"},
    Example{"t-tilted", "A T: a level stem with a ridge, and two tilted arms", letterT, R"({
  "segments": [
    {
      "name": "stem",
      "halfSpace": [
        { "point": [5, 0, 15], "toward": [-1, 0, -1] },
        { "point": [-5, 0, 15], "toward": [1, 0, -1] }
      ]
    },
    {
      "name": "right arm",
      "halfSpace": { "point": [5, 0, 15], "toward": [1, 0, 1] },
      "settings": { "slicing": "tilted", "direction": [1, 0] }
    },
    { "name": "left arm", "settings": { "slicing": "tilted", "direction": [-1, 0] } }
  ]
}
)"},
    Example{"t-sideways", "A T: a level stem, and two arms that grow sideways from it", letterT,
            R"({
  "segments": [
    { "name": "stem", "box": [[-5, -5, 0], [5, 5, 20]] },
    {
      "name": "right arm",
      "halfSpace": { "point": [5, 0, 0], "toward": [1, 0, 0] },
      "settings": { "direction": [1, 0, 0] }
    },
    { "name": "left arm", "settings": { "direction": [-1, 0, 0] } }
  ]
}
)"},
    Example{"in-and-out", "A tube: inside cones for its ledge, under outside cones for its rim",
            inAndOut, R"({
  "description": "Inside cones make the nozzle lean across the tube, so it must be a slim one.",
  "settings": { "clearanceAngle": 60 },
  "segments": [
    { "name": "foot", "below": 6 },
    {
      "name": "ledge",
      "above": 6,
      "below": 16,
      "settings": { "slicing": "conic", "mode": "inside" }
    },
    { "name": "rim", "above": 16, "settings": { "slicing": "conic", "mode": "outside" } }
  ]
}
)"},
    Example{"balcony", "A tower: a thin conic floor round it carries level layers", balcony, R"({
  "segments": [
    { "name": "tower", "below": 14, "underCone": { "apex": [0, 0, 17], "angle": 45 } },
    { "name": "floor", "below": 14, "rest": true, "settings": { "slicing": "conic" } },
    { "name": "parapet and top", "above": 14 }
  ]
}
)"},
    Example{"elbow", "A pipe's bend: one plane that turns along it", elbow, R"({
  "segments": [
    { "settings": { "path": "0,0,0 0,0,25 25,0,25", "bend_radius": 20 } }
  ]
}
)"},
};

}  // namespace

std::span<const Example> examples() {
    return kExamples;
}

}  // namespace spinneret::nonplanar
