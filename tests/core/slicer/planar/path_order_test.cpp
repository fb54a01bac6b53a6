#include "core/slicer/planar/path_order.h"

#include "tests/core/slicer/planar/fixtures.h"

namespace spinneret::slicer {
namespace {

/// Two perimeters and a line of infill, from `left` in mm.
LayerPart islandAt(double left) {
    const auto x = static_cast<std::int32_t>(left * kPerMm);
    const Ring outer = rectangleRing(left, 0, left + 10, 10);
    const Ring inner = rectangleRing(left + 0.4, 0.4, left + 9.6, 9.6);
    return {.perimeters = {{{LineType::ExternalPerimeter, outer, 400, true}, 0, {1}},
                           {{LineType::Perimeter, inner, 400, true}, 1}},
            .fills = {{LineType::SparseInfill, {{x + 9000, 5000}, {x + 1000, 5000}}, 400}}};
}

ExtrusionLines inPrintOrder(const std::vector<const LayerPart*>& parts, const std::string& config) {
    const polygon::Boundary below({squareRing(200)});
    PathOrder order(optionsFrom(config));
    order.startLayer(below);
    ExtrusionLines ordered;
    order.addLayerParts(parts, ordered);
    return ordered;
}

}  // namespace

TEST_CASE("perimeters go from the inside out unless asked otherwise, and infill comes last") {
    const LayerPart island = islandAt(0);
    const ExtrusionLines usual = inPrintOrder({&island}, "");
    REQUIRE(usual.size() == 3);
    CHECK(usual[0].feature == LineType::Perimeter);
    CHECK(usual[1].feature == LineType::ExternalPerimeter);
    CHECK(usual[2].feature == LineType::SparseInfill);
    CHECK(inPrintOrder({&island}, "outerWallFirst = true")[0].feature ==
          LineType::ExternalPerimeter);
}

TEST_CASE("a loop is opened at its seam, and a line starts at its nearer end") {
    const LayerPart island = islandAt(0);
    const ExtrusionLines ordered = inPrintOrder({&island}, "");
    CHECK(!ordered.at(1).closed);
    CHECK(ordered.at(1).points.front() == Point{0, 0});
    CHECK(lengthOf(ordered.at(1).points) == about(40'000));
    CHECK(ordered.at(2).points.front() == Point{1000, 5000});
}

TEST_CASE("each island is finished before the nearest next one") {
    const std::vector<LayerPart> islands{islandAt(40), islandAt(0), islandAt(20)};
    std::vector<int> visited;
    for (const auto& line : inPrintOrder({islands.data(), &islands[1], &islands[2]}, "")) {
        visited.push_back(line.points.front().x / 20'000);
    }
    CHECK(visited == std::vector{0, 0, 0, 1, 1, 1, 2, 2, 2});
}

}  // namespace spinneret::slicer
