#include "core/slicer/planar/perimeters.h"

#include "tests/core/slicer/planar/fixtures.h"

namespace spinneret::slicer {

TEST_CASE("the outer perimeter lies half a width in, and the others a pitch apart") {
    const auto insets = makeInsets({squareRing(10)}, 3, kTestExtrusion);
    REQUIRE(insets.size() == 3);
    CHECK(boundsOf(insets[0].rings).max.x == 4775);
    CHECK(boundsOf(insets[1].rings).max.x == 4375);
    CHECK(boundsOf(insets[2].rings).max.x == 3975);
    CHECK(boundsOf(insets[2].inside).max.x == 3775);
    CHECK(insets[2].gaps.empty());
}

TEST_CASE("a strip with no room for a second loop leaves a gap") {
    const auto insets = makeInsets({rectangleRing(0, 0, 20, 1.15)}, 2, kTestExtrusion);
    CHECK(insets[0].rings.size() == 1);
    CHECK(insets[1].rings.empty());
    CHECK(squareMm(insets[1].gaps) == about(19.15 * 0.3, 0.01));
}

TEST_CASE("only what is too narrow to hatch is taken out of an area") {
    Polygons area{rectangleRing(0, 0, 10, 10), rectangleRing(20, 0, 30, 0.5)};
    CHECK(squareMm(takeNarrowParts(area, 400)) == about(5));
    CHECK(squareMm(area) == about(100));
}

TEST_CASE("each perimeter knows the one within it") {
    const auto loop = [](double side, std::size_t depth) {
        return PerimeterLoop{{.points = squareRing(side), .closed = true}, depth};
    };
    std::vector<PerimeterLoop> loops{loop(20, 0), loop(5, 0), loop(5.8, 1), loop(19.2, 1)};
    findNeighbours(loops, 400);
    CHECK(loops[0].inner == std::vector<std::size_t>{3});
    CHECK(loops[1].inner == std::vector<std::size_t>{2});
    CHECK(loops[2].inner.empty());
}

}  // namespace spinneret::slicer
