#include "core/slicer/planar/combing.h"

#include "tests/core/slicer/planar/fixtures.h"

namespace spinneret::slicer {
namespace {

Comb combOver(const Polygons& outline) {
    return {outline, offset(outline, -450), 450};
}

}  // namespace

TEST_CASE("a travel within a part goes straight") {
    CHECK(combOver({squareRing(20)}).findWay({-8000, 0}, {8000, 3000}).value().empty());
}

TEST_CASE("a travel goes the short way round a hole, and crosses no perimeter") {
    const Comb comb = combOver(squareFrame(20, 8));
    const auto way = comb.findWay({-8000, 1000}, {8000, 1000}).value();
    REQUIRE(way.size() == 2);
    CHECK(way[0].x == about(-4470, 0.01));
    CHECK(way[1].x == about(4470, 0.01));
    CHECK(way[0].y == about(4470, 0.01));
    CHECK(!comb.outline().isCrossed(way[0], way[1]));
}

TEST_CASE("a travel retracts between parts, and where the way round is long") {
    const Comb apart = combOver({rectangleRing(0, 0, 5, 5), rectangleRing(10, 0, 15, 5)});
    CHECK(!apart.findWay({2000, 2000}, {12'000, 2000}));
    CHECK(!combOver(squareFrame(80, 70)).findWay({-37'000, 0}, {37'000, 0}));
}

}  // namespace spinneret::slicer
