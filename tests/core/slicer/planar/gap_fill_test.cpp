#include "core/slicer/planar/gap_fill.h"

#include "tests/core/slicer/planar/fixtures.h"

namespace spinneret::slicer {

TEST_CASE("a gap gets one line along its middle, with the gap's volume") {
    ExtrusionLines lines;
    addGapFill({rectangleRing(0, 0, 20, 0.3)}, 400, lines);
    REQUIRE(lines.size() == 1);
    CHECK(lines[0].feature == LineType::GapFill);
    CHECK(boundsOf(lines[0].points).centre().y == about(150, 0.05));
    CHECK(filledArea(lines) == about(6, 0.02));
}

TEST_CASE("a hairline gap is left empty") {
    ExtrusionLines lines;
    addGapFill({rectangleRing(0, 0, 20, 0.02)}, 400, lines);
    CHECK(lines.empty());
}

TEST_CASE("a thin wall is one outer line, as wide as the wall") {
    const Polygons wall{rectangleRing(0, 0, 20, 0.6)};
    ExtrusionLines lines;
    addThinWalls(wall, wall, kTestExtrusion, lines);
    REQUIRE(lines.size() == 1);
    CHECK(lines[0].feature == LineType::ExternalPerimeter);
    CHECK(filledArea(lines) == about(12, 0.02));
}

}  // namespace spinneret::slicer
