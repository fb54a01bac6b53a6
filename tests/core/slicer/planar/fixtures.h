#pragma once

#include <string>
#include <vector>

#include "core/settings/config.h"
#include "core/settings/table.h"
#include "core/slicer/planar/extrusion_line.h"
#include "core/slicer/planar/layers.h"
#include "tests/core/shapes.h"
#include "tests/support/checks.h"

namespace spinneret::slicer {

using test::about;
using test::rectangleRing;
using test::squareFrame;
using test::squareMm;
using test::squareRing;

inline constexpr ExtrusionSize kTestExtrusion{.width = 450, .pitch = 400};

inline Options optionsFrom(const std::string& config) {
    settings::Settings given(*settings::findScope("slice"));
    Warnings warnings;
    given.apply(settings::readConfig({"test", config}), warnings);
    REQUIRE(warnings.empty());
    return Options(given);
}

/// One model of boxes, which stay where they are.
inline Scene sceneOfBoxes(const std::vector<Box>& boxes) {
    std::vector<mesh::Model> bodies;
    bodies.reserve(boxes.size());
    for (const Box& box : boxes) {
        bodies.push_back({"", {mesh::meshOf(box)}});
    }
    const mesh::Model model{"part.stl", {mesh::joined(bodies)}};
    return {.models = {model}, .bounds = model.bounds()};
}

/// In mm²: the area that the lines fill with plastic.
inline double filledArea(const ExtrusionLines& lines) {
    double area = 0;
    for (const ExtrusionLine& line : lines) {
        for (std::size_t to = 1; to < line.points.size(); ++to) {
            const double pitch = line.pitches.empty() ? line.pitch : line.pitches[to - 1];
            area += pitch * distance(line.points[to - 1], line.points[to]);
        }
    }
    return area / kPerSquareMm;
}

}  // namespace spinneret::slicer
